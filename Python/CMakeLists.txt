# Provides the package stress_recovery and the command. The package finds libsve in its own folder.
# The build folder and an install have one layout, with relative links only, so that an install can move.
set(package "${SVE_PYTHON_DIR}/stress_recovery")

# Links to the sources, so that an edit needs no build.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" stress_recovery/*.py)
file(REMOVE_RECURSE "${CMAKE_BINARY_DIR}/${package}")
foreach(module IN LISTS modules)
  cmake_path(GET module PARENT_PATH folder)
  file(MAKE_DIRECTORY "${CMAKE_BINARY_DIR}/${SVE_PYTHON_DIR}/${folder}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/${module}" "${CMAKE_BINARY_DIR}/${SVE_PYTHON_DIR}/${module}"
    SYMBOLIC COPY_ON_ERROR)
  install(FILES "${module}" DESTINATION "${SVE_PYTHON_DIR}/${folder}")
endforeach()

set(name "libsve${CMAKE_SHARED_LIBRARY_SUFFIX}")
if(WIN32) # It has no links.
  set_target_properties(sve PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/${package}")
  install(FILES $<TARGET_FILE:sve> DESTINATION "${package}")
else()
  set(library "libsve.so.${PROJECT_VERSION_MAJOR}")
  if(APPLE)
    set(library "libsve.${PROJECT_VERSION_MAJOR}.dylib")
  endif()
  file(CREATE_LINK "${sve_BINARY_DIR}/${library}" "${CMAKE_BINARY_DIR}/${package}/${name}" SYMBOLIC)
  file(RELATIVE_PATH installed "/${package}" "/${CMAKE_INSTALL_LIBDIR}/${library}")
  file(CREATE_LINK "${installed}" "${CMAKE_CURRENT_BINARY_DIR}/${name}" SYMBOLIC)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/${name}" DESTINATION "${package}")
endif()

add_custom_target(command ALL VERBATIM COMMAND "${CMAKE_COMMAND}" -E copy_if_different
  "${CMAKE_CURRENT_SOURCE_DIR}/stress-recovery" "${CMAKE_BINARY_DIR}/bin/stress-recovery")
add_dependencies(command sve)
install(PROGRAMS stress-recovery DESTINATION bin)
