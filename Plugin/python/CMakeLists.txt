# The target python_plugin lays out the plugin that needs no compiler, in python-plugin/StressRecovery.
find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(NOT Python3_Interpreter_FOUND)
  message(STATUS "The Python plugin is left out: it needs Python")
  return()
endif()
include(../panels/panels.cmake)
set(folder "${PROJECT_BINARY_DIR}/python-plugin/StressRecovery")
set(copy "${CMAKE_COMMAND}" -E copy_directory)
add_custom_target(python_plugin DEPENDS "${panels}" sve WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" VERBATIM
  COMMAND "${CMAKE_COMMAND}" -E rm -rf "${folder}"
  COMMAND ${copy} stress_recovery_plugin "${folder}/stress_recovery_plugin"
  COMMAND ${copy} ../../Python/stress_recovery "${folder}/stress_recovery"
  COMMAND ${copy} ../macros "${folder}/macros"
  COMMAND "${CMAKE_COMMAND}" -E copy StressRecovery.py "${folder}"
  COMMAND "${CMAKE_COMMAND}" -E copy $<TARGET_FILE:sve> "${folder}/stress_recovery/libsve${CMAKE_SHARED_LIBRARY_SUFFIX}"
  COMMAND Python3::Interpreter -B ../panels/python_panels.py "${folder}/stress_recovery_plugin/panels.xml" "${panels}")
set_property(TARGET python_plugin PROPERTY EXCLUDE_FROM_ALL $<NOT:$<BOOL:${SVE_BUILD_TESTS}>>)
