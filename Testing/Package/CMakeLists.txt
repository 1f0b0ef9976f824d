# The package in plain Python.
find_program(SVE_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB tests CONFIGURE_DEPENDS test_*.py)
set(sanitizer "")
if(CMAKE_C_FLAGS MATCHES "sanitize=address")
  # The core's tests cover the numerics, so only the file formats run. Python needs ASan loaded first, and leaks.
  list(FILTER tests INCLUDE REGEX "test_(dicom|exports|formats|tables|vtk_legacy|vtk_xml)\\.py$")
  foreach(library asan stdc++)
    execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=lib${library}.so OUTPUT_VARIABLE path
      OUTPUT_STRIP_TRAILING_WHITESPACE)
    string(APPEND preload "${path}:")
  endforeach()
  set(sanitizer "LD_PRELOAD=${preload}" ASAN_OPTIONS=detect_leaks=0)
endif()

foreach(script IN LISTS tests)
  cmake_path(GET script STEM stem)
  string(REPLACE "test_" "package." name ${stem})
  add_test(NAME ${name} COMMAND "${SVE_PYTHON}" -B "${script}")
  set_property(TEST ${name} PROPERTY ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/lib/python3/dist-packages"
    "CC=${CMAKE_C_COMPILER}" OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 ${sanitizer})
endforeach()
if(sanitizer)
  return()
endif()

add_test(NAME install.wheel COMMAND "${PROJECT_SOURCE_DIR}/Testing/Install/from_wheel.sh")
set_property(TEST install.wheel PROPERTY ENVIRONMENT "SVE_LIBRARY=$<TARGET_FILE:sve>" "PYTHON=${SVE_PYTHON}")

add_executable(write_pressure write_pressure.c)
target_compile_options(write_pressure PRIVATE ${SVE_WARNINGS})
target_link_libraries(write_pressure PRIVATE sve)
