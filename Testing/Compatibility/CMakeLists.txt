add_test(NAME compatibility.saved_state WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMAND "${PVPYTHON}" --no-mpi "${CMAKE_CURRENT_SOURCE_DIR}/saved_state.py")
set_property(TEST compatibility.saved_state PROPERTY ENVIRONMENT
  "PV_PLUGIN_PATH=$<TARGET_FILE_DIR:StressRecovery>" "PYTHONPATH=${PROJECT_SOURCE_DIR}/Testing"
  OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
