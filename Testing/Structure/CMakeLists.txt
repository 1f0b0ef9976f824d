add_test(NAME structure.includes COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/includes.cmake")
add_test(NAME structure.portable COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/portable.cmake")
if(SVE_HAS_VERSION_SCRIPTS)
  add_test(NAME structure.exports COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}" "-DNM=${CMAKE_NM}"
    "-DLIBRARY=$<TARGET_FILE:sve>" "-DMODULE=$<$<BOOL:${SVE_BUILD_PLUGIN}>:$<TARGET_FILE:StressRecovery::Filters>>"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/exports.cmake")
endif()
if(SVE_BUILD_PLUGIN)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  add_test(NAME structure.manual COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/manual.py"
    "${PROJECT_BINARY_DIR}/Plugin/settings.json")
endif()
set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES "${CMAKE_CURRENT_SOURCE_DIR}/costs.cmake")
