# With this build's options, the objects of a copy of the sources are all in the cache.
set(options -G "${CMAKE_GENERATOR}")
if(CMAKE_C_COMPILER_LAUNCHER MATCHES "ccache")
  foreach(name CMAKE_C_COMPILER_LAUNCHER CMAKE_CXX_COMPILER_LAUNCHER CMAKE_BUILD_TYPE CMAKE_C_FLAGS CMAKE_CXX_FLAGS
      CMAKE_CXX_FLAGS_RELEASE SVE_WARNINGS_AS_ERRORS)
    list(APPEND options "-D${name}=${${name}}")
  endforeach()
endif()

list(JOIN SVE_WARNINGS "$<SEMICOLON>" warnings)
add_test(NAME install.solver_alone COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/solver_alone.sh" ${options}
  --no-warn-unused-cli "-DSVE_WARNINGS=${warnings}")

find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  add_test(NAME install.package COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/from_package.sh" "${PROJECT_BINARY_DIR}")
else()
  message(STATUS "The test of the Debian package is left out: it needs dpkg-dev")
endif()

if(CMAKE_CXX_COMPILER_LAUNCHER MATCHES "ccache" AND EXISTS "${PROJECT_SOURCE_DIR}/.git")
  add_test(NAME install.clone COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/from_clone.sh" ${options})
else()
  message(STATUS "The test of a clone is left out: it needs git and ccache. Run Testing/Install/from_clone.sh")
endif()
