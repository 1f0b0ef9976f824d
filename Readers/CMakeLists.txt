# The readers join libsve. Their objects are a target of their own, so that Solver/ sees none of their libraries.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c *.cxx)
add_library(sve_readers OBJECT)
set_target_properties(sve_readers PROPERTIES
  C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
target_include_directories(sve_readers PRIVATE . include ../Solver ../Solver/include)
target_compile_options(sve_readers PRIVATE ${SVE_WARNINGS} -fno-semantic-interposition -fno-math-errno)
find_package(OpenMP REQUIRED COMPONENTS C)
target_link_libraries(sve_readers PRIVATE OpenMP::OpenMP_C)

# Defines SVE_WITH_<name> as 1 or 0. Without the library, the sources in `folder` are left out.
function(use_library name folder includes libraries)
  option(SVE_USE_${name} "Read the formats that need ${name}, if it is found" ON)
  if(SVE_USE_${name} AND libraries AND NOT "${includes};${libraries}" MATCHES "NOTFOUND")
    target_compile_definitions(sve_readers PRIVATE SVE_WITH_${name}=1)
    target_include_directories(sve_readers SYSTEM PRIVATE ${includes})
    target_link_libraries(sve_static PRIVATE ${libraries})
  else()
    message(STATUS "Without ${name}: files that need it will be refused")
    target_compile_definitions(sve_readers PRIVATE SVE_WITH_${name}=0)
    if(folder)
      list(FILTER sources EXCLUDE REGEX "/Readers/${folder}/[^/]*$")
      set(sources ${sources} PARENT_SCOPE)
    endif()
  endif()
endfunction()

find_package(ZLIB QUIET)
use_library(ZLIB "" "${ZLIB_INCLUDE_DIRS}" "${ZLIB_LIBRARIES}")

find_path(LZ4_INCLUDE_DIR lz4.h)
find_library(LZ4_LIBRARY lz4)
use_library(LZ4 "" "${LZ4_INCLUDE_DIR}" "${LZ4_LIBRARY}")

find_path(NIFTI_INCLUDE_DIR nifti2_io.h PATH_SUFFIXES nifti)
find_library(NIFTI_LIBRARY nifti2)
use_library(NIFTI nifti "${NIFTI_INCLUDE_DIR}" "${NIFTI_LIBRARY}")

# Serial, unless the top level asks for the flavour that ParaView loads.
find_package(HDF5 QUIET COMPONENTS C)
if(HDF5_IS_PARALLEL)
  find_package(MPI REQUIRED COMPONENTS C)
  list(APPEND HDF5_C_INCLUDE_DIRS ${MPI_C_INCLUDE_DIRS})
endif()
use_library(HDF5 hdf5 "${HDF5_C_INCLUDE_DIRS}" "${HDF5_C_LIBRARIES}")

find_path(MATIO_INCLUDE_DIR matio.h)
find_library(MATIO_LIBRARY matio)
use_library(MATIO matlab "${MATIO_INCLUDE_DIR}" "${MATIO_LIBRARY}")

find_path(NETCDF_INCLUDE_DIR netcdf.h)
find_library(NETCDF_LIBRARY netcdf)
use_library(NETCDF netcdf "${NETCDF_INCLUDE_DIR}" "${NETCDF_LIBRARY}")

# GDCM's own CMake package fails unless all its language bindings are installed.
find_path(GDCM_INCLUDE_DIR gdcmReader.h PATH_SUFFIXES gdcm-3.2 gdcm-3.1 gdcm-3.0 gdcm-2.8)
foreach(part MSFF DSED Common)
  find_library(GDCM_${part}_LIBRARY gdcm${part})
  list(APPEND gdcm_libraries "${GDCM_${part}_LIBRARY}")
endforeach()
if(NOT CMAKE_CXX_COMPILER_LOADED)
  set(gdcm_libraries "")
endif()
use_library(GDCM dicom "${GDCM_INCLUDE_DIR}" "${gdcm_libraries}")

target_sources(sve_readers PRIVATE ${sources})
foreach(library sve sve_static)
  target_sources(${library} PRIVATE $<TARGET_OBJECTS:sve_readers>)
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
endforeach()
install(DIRECTORY include/ TYPE INCLUDE)
