# The compiled plugin's tests again, on the Python plugin. The long ones, which test the library's numerics or play
# the GUI, run only with `ctest -C Long`.
function(add_python_plugin_test name)
  set(when "")
  if(name MATCHES "^(test_(accuracy|baselines|estimator|walkthroughs|input_kinds|reports)|apply_.*)$")
    set(when CONFIGURATIONS Long)
  endif()
  add_test(NAME python_plugin.${name} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" ${when} COMMAND ${ARGN})
  set_property(TEST python_plugin.${name} PROPERTY ENVIRONMENT
    "PV_PLUGIN_PATH=${PROJECT_BINARY_DIR}/python-plugin/StressRecovery"
    "PYTHONPATH=${CMAKE_CURRENT_FUNCTION_LIST_DIR}:${PROJECT_SOURCE_DIR}/Testing" "SVE_BUILD=${PROJECT_BINARY_DIR}"
    "SVE_PYTHON=${SVE_PYTHON}" "SVE_PVPYTHON=${PVPYTHON}" "SVE_COMPILED_PLUGIN=$<TARGET_FILE:StressRecovery>"
    SVE_SKIP_LISTS= OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
  set_property(TEST python_plugin.${name} PROPERTY SKIP_RETURN_CODE 77)
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS test_*.py ../Python/test_*.py ../Reports/test_*.py ../Compatibility/saved_state.py)
foreach(script IN LISTS scripts)
  cmake_path(NORMAL_PATH script)
  cmake_path(GET script STEM stem)
  add_python_plugin_test(${stem} "${PVPYTHON}" --no-mpi "${script}")
endforeach()
