# The libraries of which libsve needs only a part, or whose own builds make far more than an archive.
cmake_minimum_required(VERSION 3.21)
project(libraries LANGUAGES C CXX)
add_compile_options(-w -ffunction-sections -fdata-sections $<$<C_COMPILER_ID:GNU>:-fno-semantic-interposition>)

# archive(NAME FOLDER PATTERN...)
function(archive name folder)
  list(TRANSFORM ARGN PREPEND "${SOURCES}/${folder}/")
  file(GLOB files ${ARGN})
  add_library(${name} STATIC ${files})
  install(TARGETS ${name})
endfunction()
function(install_headers folder)
  list(TRANSFORM ARGN PREPEND "${folder}/")
  file(GLOB files ${ARGN})
  install(FILES ${files} TYPE INCLUDE)
endfunction()

archive(z zlib *.c)
target_compile_definitions(z PRIVATE HAVE_UNISTD_H _LARGEFILE64_SOURCE)
install_headers("${SOURCES}/zlib" zlib.h zconf.h)

archive(lz4 lz4/lib lz4.c)
install_headers("${SOURCES}/lz4/lib" lz4.h)

archive(nifti2 nifti nifti2/nifti2_io.c znzlib/znzlib.c)
target_include_directories(nifti2 PRIVATE "${SOURCES}/nifti/znzlib" "${SOURCES}/nifti/niftilib")
install_headers("${SOURCES}/nifti" nifti2/*.h znzlib/*.h)

archive(metis metis libmetis/*.c GKlib/error.c GKlib/mcore.c GKlib/memory.c GKlib/random.c GKlib/timers.c
  GKlib/util.c)
target_include_directories(metis PUBLIC "${SOURCES}/metis/include" PRIVATE "${SOURCES}/metis/GKlib"
  "${SOURCES}/metis/libmetis")
target_compile_definitions(metis PRIVATE NDEBUG2 USE_GKREGEX)
target_compile_options(metis PRIVATE -fno-strict-aliasing)

# Real numbers and 64-bit indices only. CHOLMOD gets no threads of its own: see Solver/linalg/cholesky.c.
archive(suitesparse suitesparse SuiteSparse_config/*.c AMD/Source/*.c CAMD/Source/*.c COLAMD/Source/*.c
  CCOLAMD/Source/*.c CHOLMOD/Core/cholmod_*.c CHOLMOD/Cholesky/cholmod_*.c CHOLMOD/Partition/cholmod_*.c
  CHOLMOD/Supernodal/cholmod_*.c CHOLMOD/Check/cholmod_check.c UMFPACK/Source/umf*.c)
get_target_property(files suitesparse SOURCES)
list(FILTER files EXCLUDE REGEX "/umf[a-z]*_(multicompile|dump|report|triplet|load|save|get_[dlns])[^/]*$")
set_property(TARGET suitesparse PROPERTY SOURCES ${files})
# UMFPACK compiles these files a second time, with a macro.
foreach(variant umf_ltsolve:CONJUGATE_SOLVE umf_utsolve:CONJUGATE_SOLVE umf_assemble:FIXQ umf_store_lu:DROP
    umfpack_solve:WSOLVE)
  string(REGEX MATCH "(.*):(.*)" _ ${variant})
  file(CONFIGURE OUTPUT ${CMAKE_MATCH_1}_variant.c CONTENT "#define ${CMAKE_MATCH_2}\n#include <${CMAKE_MATCH_1}.c>\n")
  target_sources(suitesparse PRIVATE "${PROJECT_BINARY_DIR}/${CMAKE_MATCH_1}_variant.c")
endforeach()
foreach(folder SuiteSparse_config AMD/Include CAMD/Include COLAMD/Include CCOLAMD/Include CHOLMOD/Include
    UMFPACK/Include)
  target_include_directories(suitesparse PRIVATE "${SOURCES}/suitesparse/${folder}")
  install_headers("${SOURCES}/suitesparse/${folder}" *.h)
endforeach()
target_include_directories(suitesparse PRIVATE "${SOURCES}/suitesparse/UMFPACK/Source")
target_compile_definitions(suitesparse PRIVATE DLONG NTIMER)
target_compile_options(suitesparse PRIVATE -O3)
target_link_libraries(suitesparse PRIVATE metis)

# Of GDCM, the parser and the codecs: what Readers/dicom/gdcm.cxx reaches.
set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
set(GDCM_USE_SYSTEM_ZLIB ON)
set(GDCM_USE_COREFOUNDATION_LIBRARY OFF)
set(GDCM_BUILD_DOCBOOK_MANPAGES OFF CACHE BOOL "")
set(ZLIB_INCLUDE_DIR "${SOURCES}/zlib" CACHE PATH "")
set(ZLIB_LIBRARY "${PROJECT_BINARY_DIR}/libz.a" CACHE FILEPATH "")
add_subdirectory("${SOURCES}/gdcm" gdcm EXCLUDE_FROM_ALL)
set(common Directory Exception Filename FilenameGenerator Object SwapCode System Trace Unpacker12Bits Version)
set(parser ByteSwapFilter ByteValue CP246ExplicitDataElement DataElement DataSet ExplicitDataElement
  ExplicitImplicitDataElement File FileMetaInformation Fragment ImplicitDataElement Item MediaStorage ParseException
  Preamble PrivateTag Reader Reader.strict SequenceOfFragments SequenceOfItems Tag TagToVR TransferSyntax
  UNExplicitDataElement UNExplicitImplicitDataElement VM VR VR16ExplicitDataElement Value)
set(codecs Bitmap Curve Image ImageCodec JPEG12Codec JPEG16Codec JPEG2000Codec JPEG8Codec JPEGCodec JPEGLSCodec
  KAKADUCodec LookupTable Overlay PGXCodec PNMCodec PVRGCodec PhotometricInterpretation PixelFormat Pixmap RAWCodec
  RLECodec)
set(folders Common DataStructureAndEncodingDefinition MediaStorageAndFileFormat)
set(parts common parser codecs)
foreach(folder part IN ZIP_LISTS folders parts)
  list(TRANSFORM ${part} REPLACE "(.+)" "${folder}/gdcm\\1.cxx")
  install_headers("${SOURCES}/gdcm/Source/${folder}" *.h *.txx)
endforeach()
install_headers("${PROJECT_BINARY_DIR}/gdcm/Source/Common" gdcmConfigure.h)
archive(gdcm gdcm/Source ${common} ${parser} ${codecs} ../Utilities/gdcmrle/rle.cxx ../Utilities/gdcmrle/info.cxx
  ../Utilities/gdcmrle/io.cxx)
foreach(library gdcmjpeg8 gdcmjpeg12 gdcmjpeg16 gdcmopenjp2 gdcmcharls)
  target_sources(gdcm PRIVATE $<TARGET_OBJECTS:${library}>)
endforeach()
target_include_directories(gdcm PRIVATE $<TARGET_PROPERTY:gdcmMSFF,INCLUDE_DIRECTORIES> "${SOURCES}/zlib")
target_compile_definitions(gdcm PRIVATE $<TARGET_PROPERTY:gdcmMSFF,COMPILE_DEFINITIONS>)
target_precompile_headers(gdcm PRIVATE
  <algorithm> <cstdint> <fstream> <iomanip> <iostream> <map> <set> <sstream> <vector>)
if(WIN32) # Their headers would declare the functions of a DLL.
  set_source_files_properties("${SOURCES}/gdcm/Source/MediaStorageAndFileFormat/gdcmJPEGLSCodec.cxx"
    "${SOURCES}/gdcm/Source/MediaStorageAndFileFormat/gdcmJPEG2000Codec.cxx"
    PROPERTIES COMPILE_DEFINITIONS "CHARLS_STATIC;OPJ_STATIC")
endif()
