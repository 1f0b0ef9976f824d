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

# The command starts the Python that fits the libraries of this build. Debian's is the one that has NumPy.
find_program(SVE_PYTHON python3 HINTS /usr/bin DOC "The Python of the command and of the tests")
file(READ stress-recovery script)
if(SVE_PYTHON)
  string(REPLACE "#!/usr/bin/python3" "#!${SVE_PYTHON}" script "${script}")
endif()
file(WRITE "${CMAKE_BINARY_DIR}/bin/stress-recovery" "${script}")
file(CHMOD "${CMAKE_BINARY_DIR}/bin/stress-recovery"
  PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS stress-recovery)
add_custom_target(command ALL)
add_dependencies(command sve)
install(PROGRAMS "${CMAKE_BINARY_DIR}/bin/stress-recovery" DESTINATION bin)
