find_program(PARAVIEW_GUI paraview)
find_program(XVFB_RUN xvfb-run)
if(NOT PARAVIEW_GUI OR NOT XVFB_RUN)
  message(STATUS "The GUI tests are left out: they need paraview and xvfb-run")
  return()
endif()

function(add_gui_test name)
  # ParaView connects twice, and fails if the X server resets in between.
  set(command "${XVFB_RUN}" -a -s "-screen 0 1280x1024x24 -noreset" ${ARGN})
  add_test(NAME gui.${name} COMMAND ${command})
  add_python_plugin_test(${name} ${command})
  set_property(TEST gui.${name} PROPERTY ENVIRONMENT
    "PV_PLUGIN_PATH=$<TARGET_FILE_DIR:StressRecovery>" "PYTHONPATH=${PROJECT_SOURCE_DIR}/Testing"
    OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
  set_tests_properties(gui.${name} python_plugin.${name} PROPERTIES TIMEOUT 300 RESOURCE_LOCK display)
  set_property(TEST gui.${name} python_plugin.${name} APPEND PROPERTY ENVIRONMENT
    "SVE_SCAN=${PROJECT_SOURCE_DIR}/Data/mri_pipe/pipe.h5")
endfunction()

set(here "${CMAKE_CURRENT_SOURCE_DIR}")
set(paraview "${PARAVIEW_GUI}" --dr --no-mpi --exit)
add_gui_test(apply_estimator ${paraview}
  "--data=${PROJECT_SOURCE_DIR}/Data/venturi.pvd" "--test-script=${here}/apply_estimator.xml")
add_gui_test(apply_to_scan ${paraview} "--script=${here}/open_scan.py" "--test-script=${here}/apply_to_scan.xml")
add_gui_test(fluid_surface "${PVPYTHON}" --no-mpi "${here}/fluid_surface.py")
add_gui_test(follow_record ${paraview} "--test-script=${here}/follow_record.xml")
