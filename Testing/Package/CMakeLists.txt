# The package in plain Python. Debian's is the one that has NumPy.
find_program(SVE_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS tests)
  cmake_path(GET script STEM stem)
  string(REPLACE "test_" "package." name ${stem})
  add_test(NAME ${name} COMMAND "${SVE_PYTHON}" -B "${script}")
  set_property(TEST ${name} PROPERTY ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/${SVE_PYTHON_DIR}"
    "CC=${CMAKE_C_COMPILER}" OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
endforeach()
