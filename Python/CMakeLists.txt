# Provides the package stress_recovery and the command. The package finds libsve.so in its own folder.
# The build folder and an install have one layout, with relative links only, so that an install can move.
set(package "${SVE_PYTHON_DIR}/stress_recovery")

# Links to the sources, so that an edit needs no build.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" stress_recovery/*.py)
file(REMOVE_RECURSE "${CMAKE_BINARY_DIR}/${package}")
foreach(module IN LISTS modules)
  cmake_path(GET module PARENT_PATH folder)
  file(MAKE_DIRECTORY "${CMAKE_BINARY_DIR}/${SVE_PYTHON_DIR}/${folder}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/${module}" "${CMAKE_BINARY_DIR}/${SVE_PYTHON_DIR}/${module}" SYMBOLIC)
  install(FILES "${module}" DESTINATION "${SVE_PYTHON_DIR}/${folder}")
endforeach()

set(library "libsve.so.${PROJECT_VERSION_MAJOR}")
file(CREATE_LINK "${sve_BINARY_DIR}/${library}" "${CMAKE_BINARY_DIR}/${package}/libsve.so" SYMBOLIC)
file(RELATIVE_PATH installed "/${package}" "/${CMAKE_INSTALL_LIBDIR}/${library}")
file(CREATE_LINK "${installed}" "${CMAKE_CURRENT_BINARY_DIR}/libsve.so" SYMBOLIC)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/libsve.so" DESTINATION "${package}")

add_custom_target(command ALL VERBATIM COMMAND "${CMAKE_COMMAND}" -E copy_if_different
  "${CMAKE_CURRENT_SOURCE_DIR}/stress-recovery" "${CMAKE_BINARY_DIR}/bin/stress-recovery")
add_dependencies(command sve)
install(PROGRAMS stress-recovery DESTINATION bin)
