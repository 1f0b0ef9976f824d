# libsve exports the functions that its public headers name, all of them and no others. And it imports
# nothing that changes the state of the whole process.
cmake_minimum_required(VERSION 3.21)

file(GLOB headers "${ROOT}/Solver/include/sve/*.h" "${ROOT}/Readers/include/sve/*.h")
foreach(header IN LISTS headers)
  file(READ "${header}" text)
  string(REGEX MATCHALL "sve_[a-z0-9_]+\\(" found "${text}")
  list(APPEND declared ${found})
endforeach()
list(TRANSFORM declared REPLACE "\\(" "")
list(REMOVE_ITEM declared sve_petsc_backend) # It is in a library of its own.

execute_process(COMMAND "${NM}" --dynamic --defined-only "${LIBRARY}" OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "[^ \n]+\n" exported "${table}")
list(TRANSFORM exported STRIP)

set(missing ${declared})
list(REMOVE_ITEM missing ${exported})
list(REMOVE_ITEM exported ${declared})
if(NOT declared OR missing OR exported)
  message(FATAL_ERROR "Declared but not exported: ${missing}\nExported but not declared: ${exported}")
endif()

if(MODULE) # The filters' module holds a copy of the library, and shows none of it.
  execute_process(COMMAND "${NM}" --dynamic "${MODULE}" OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
  if(table MATCHES " sve_[a-z0-9_]+")
    message(FATAL_ERROR "${MODULE} exports or imports${CMAKE_MATCH_0}")
  endif()
endif()

execute_process(COMMAND "${NM}" --dynamic --undefined-only "${LIBRARY}" OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
set(setters "omp_set_[a-z_]+|[a-z_]+_set_num_threads|LAPACKE_set_nancheck|SuiteSparse_(config|start)[a-z_]*")
string(APPEND setters "|feset[a-z]+|feenableexcept|setlocale|setenv|putenv|chdir|signal|sigaction|mallopt|s?rand|strtok")
string(REGEX MATCHALL " (${setters})[@\n]" found "${table}")
if(found)
  message(FATAL_ERROR "These change global state:${found}")
endif()
