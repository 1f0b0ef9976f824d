find_program(PVBATCH pvbatch)
find_program(MPIEXEC_EXECUTABLE mpiexec)
if(NOT PARAVIEW_USE_MPI OR NOT PVBATCH OR NOT MPIEXEC_EXECUTABLE)
  message(STATUS "The parallel tests are left out: they need mpiexec, and a pvbatch with MPI")
  return()
endif()

function(add_parallel_test name ranks)
  add_test(NAME parallel.${name}.${ranks} COMMAND "${PVPYTHON}" --no-mpi "${CMAKE_CURRENT_SOURCE_DIR}/launch.py"
    ${ranks} "${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py")
  set_tests_properties(parallel.${name}.${ranks} PROPERTIES PROCESSORS ${ranks} TIMEOUT 600
    ENVIRONMENT "PV_PLUGIN_PATH=$<TARGET_FILE_DIR:StressRecovery>")
endfunction()

add_parallel_test(gathering 2)
if(TARGET sve_petsc)
  foreach(ranks 1 2 3)
    add_parallel_test(estimator ${ranks})
  endforeach()
endif()
