# The package in plain Python. Debian's is the one that has NumPy.
find_program(SVE_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS tests)
  cmake_path(GET script STEM stem)
  string(REPLACE "test_" "package." name ${stem})
  add_test(NAME ${name} COMMAND "${SVE_PYTHON}" -B "${script}")
  set_property(TEST ${name} PROPERTY ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/lib/python3/dist-packages"
    "CC=${CMAKE_C_COMPILER}" OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1)
endforeach()

add_test(NAME install.wheel COMMAND "${PROJECT_SOURCE_DIR}/Testing/Install/from_wheel.sh")
set_property(TEST install.wheel PROPERTY ENVIRONMENT "SVE_LIBRARY=$<TARGET_FILE:sve>" "PYTHON=${SVE_PYTHON}")

add_executable(write_pressure write_pressure.c)
target_compile_options(write_pressure PRIVATE ${SVE_WARNINGS})
target_link_libraries(write_pressure PRIVATE sve)
