find_program(PVPYTHON pvpython REQUIRED)

file(GLOB tests CONFIGURE_DEPENDS test_*.py ../Reports/test_*.py)
foreach(script IN LISTS tests)
  cmake_path(GET script STEM stem)
  string(REPLACE "test_" "python." name ${stem})
  add_test(NAME ${name} COMMAND "${PVPYTHON}" --no-mpi "${script}")
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    "PV_PLUGIN_PATH=$<TARGET_FILE_DIR:StressRecovery>"
    "PYTHONPATH=${PROJECT_BINARY_DIR}/${SVE_PYTHON_DIR}:${PROJECT_SOURCE_DIR}/Testing"
    "SVE_BUILD=${PROJECT_BINARY_DIR}" "SVE_PYTHON=${SVE_PYTHON}" OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
  set_property(TEST ${name} PROPERTY SKIP_RETURN_CODE 77)
endforeach()
