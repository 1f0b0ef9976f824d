# Only Solver/base/system.c calls the operating system. The other files of the library keep to C11, and leave out
# those of its functions that on Windows take no UTF-8, have 32-bit offsets, or do not exist.
cmake_minimum_required(VERSION 3.21)

set(standard "assert|complex|errno|float|inttypes|limits|math|std(align|arg|atomic|bool|def|int|io|lib)|string")
set(libraries "omp|cholmod|umfpack|amd|SuiteSparse_config|lapacke?|cblas|petscksp|zlib|lz4|nifti2_io|hdf5|matio")
string(APPEND libraries "|netcdf[a-z_]*|gdcm[A-Za-z]+|sve/[a-z_]+|[a-z]*intrin")
set(calls "fopen|freopen|fseek|ftell|remove|rename|tmpfile|tmpnam|aligned_alloc|strerror")

file(GLOB_RECURSE files RELATIVE "${ROOT}" "${ROOT}/Solver/*.[ch]" "${ROOT}/Readers/*.[ch]" "${ROOT}/Readers/*.cxx")
list(FILTER files EXCLUDE REGEX "/CMakeFiles/|^Solver/base/system.c$")
if(NOT files)
  message(FATAL_ERROR "There are no sources in ${ROOT}")
endif()
foreach(file IN LISTS files)
  file(STRINGS "${ROOT}/${file}" found REGEX "^ *# *include *<.*\\.h>")
  list(FILTER found EXCLUDE REGEX "<(${standard}|${libraries})\\.h>")
  # Without such a macro, the standard headers declare nothing of POSIX under -std=c11.
  file(STRINGS "${ROOT}/${file}" more REGEX "define +_[A-Z_]+_SOURCE|(^|[^a-z_.>])(${calls})\\(|format\\(printf, [0-9]")
  if(found OR more)
    message(SEND_ERROR "${file} is not portable. Use base/system.h, or SVE_PRINTF, in place of: ${found}${more}")
  endif()
endforeach()
