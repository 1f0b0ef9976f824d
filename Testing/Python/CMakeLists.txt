find_program(PVPYTHON pvpython REQUIRED)

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS tests)
  cmake_path(GET script STEM stem)
  string(REPLACE "test_" "python." name ${stem})
  add_test(NAME ${name} COMMAND "${PVPYTHON}" --no-mpi "${script}")
  set_property(TEST ${name} PROPERTY ENVIRONMENT
    "PV_PLUGIN_PATH=$<TARGET_FILE_DIR:StressRecovery>"
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/Plugin:${PROJECT_SOURCE_DIR}/Testing"
    OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
  set_property(TEST ${name} PROPERTY SKIP_RETURN_CODE 77)
endforeach()

find_program(PARAVIEW_GUI paraview)
find_program(XVFB_RUN xvfb-run)
if(PARAVIEW_GUI AND XVFB_RUN)
  add_test(NAME gui.apply_estimator COMMAND "${XVFB_RUN}" -a "${PARAVIEW_GUI}" --dr --no-mpi --exit
    "--data=${PROJECT_SOURCE_DIR}/Data/venturi.pvd"
    "--test-script=${PROJECT_SOURCE_DIR}/Testing/GUI/apply_estimator.xml")
  set_property(TEST gui.apply_estimator PROPERTY ENVIRONMENT "PV_PLUGIN_PATH=$<TARGET_FILE_DIR:StressRecovery>")
  set_property(TEST gui.apply_estimator PROPERTY TIMEOUT 180)
else()
  message(STATUS "The GUI test is left out: it needs paraview and xvfb-run")
endif()
