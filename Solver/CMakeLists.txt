cmake_minimum_required(VERSION 3.21)
project(sve VERSION 0.1.0 LANGUAGES C)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

find_package(OpenMP REQUIRED COMPONENTS C)
find_path(SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_path(LAPACKE_INCLUDE_DIR lapacke.h PATH_SUFFIXES openblas REQUIRED)
set(dependencies ${OpenMP_C_LIBRARIES} m)
foreach(name cholmod umfpack suitesparseconfig lapacke blas)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND dependencies "${${name}_LIBRARY}")
endforeach()

set(stages base mesh elements linalg data settings prepare conditioning flow measurement estimators derived validation series
  parallel)
list(TRANSFORM stages APPEND "/*.c" OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})

# The objects serve the shared library, the plugin, and the tests that reach behind the public headers.
add_library(sve_static STATIC ${sources})
set_target_properties(sve_static PROPERTIES
  C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
target_include_directories(sve_static PUBLIC include PRIVATE .)
target_include_directories(sve_static SYSTEM PRIVATE "${SUITESPARSE_INCLUDE_DIR}" "${LAPACKE_INCLUDE_DIR}")
target_compile_options(sve_static PRIVATE ${SVE_WARNINGS} -fno-semantic-interposition -fno-math-errno)
# The solvers' kernels fuse multiplication and addition, and are vectorised across frames, not along rows.
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "/linalg/[^/]*$|/taylor_hood/lanes_[0-9]+\\.c$")
set_source_files_properties(${kernels} PROPERTIES
  COMPILE_OPTIONS "-ffp-contract=fast;$<$<C_COMPILER_ID:GNU>:-fno-tree-loop-vectorize>")
# Left to itself, GCC loads a row of the factor as one vector, and spreads each entry by a slow shuffle.
set_property(SOURCE linalg/substitution.c linalg/supernodes.c APPEND PROPERTY
  COMPILE_OPTIONS "$<$<C_COMPILER_ID:GNU>:-fno-tree-slp-vectorize>")
# Fused, these would round differently at each width, which shows in single precision. The Stokes estimator's
# lanes accept that, within their tolerance, for speed.
set(single ${sources})
list(FILTER single INCLUDE REGEX "/single/lanes_[0-9]+\\.c$")
set_source_files_properties(${single} PROPERTIES
  COMPILE_OPTIONS "-ffp-contract=off;$<$<C_COMPILER_ID:GNU>:-fno-tree-loop-vectorize>")
# The sweeps over each frame fuse them too, and take both sides of a choice where that fills a vector.
set(sweeps ${sources})
list(FILTER sweeps INCLUDE REGEX "/(conditioning|estimators|flow|flow/voxels)/[^/]*$|/elements/(recovery|point_slopes).c$|/base/dense.c$")
set_source_files_properties(${sweeps} PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-fno-trapping-math")
target_link_libraries(sve_static PRIVATE OpenMP::OpenMP_C ${dependencies})

add_library(sve SHARED $<TARGET_OBJECTS:sve_static>)
add_library(sve::sve ALIAS sve)
include(cmake/exports.cmake)
export_public_functions(sve ${SVE_READERS_HEADER})
set_target_properties(sve PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(sve INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(sve PRIVATE $<TARGET_PROPERTY:sve_static,LINK_LIBRARIES>)

# The distributed solvers are a library of their own, so that only a parallel run loads PETSc.
option(SVE_USE_PETSC "Build the distributed solvers, if PETSc with hypre is found" ON)
if(SVE_USE_PETSC)
  find_package(PkgConfig QUIET)
  find_package(MPI QUIET COMPONENTS C)
  if(PkgConfig_FOUND AND MPI_C_FOUND)
    pkg_search_module(PETSC QUIET IMPORTED_TARGET PETSc>=3.17 petsc>=3.17)
  endif()
  if(PETSC_FOUND)
    include(CheckSymbolExists)
    set(CMAKE_REQUIRED_INCLUDES ${PETSC_INCLUDE_DIRS})
    check_symbol_exists(PETSC_HAVE_HYPRE petscconf.h SVE_PETSC_HAS_HYPRE)
  endif()
endif()
if(SVE_USE_PETSC AND PETSC_FOUND AND SVE_PETSC_HAS_HYPRE)
  add_library(sve_petsc SHARED petsc/backend.c)
  set_target_properties(sve_petsc PROPERTIES C_STANDARD 11)
  target_include_directories(sve_petsc PRIVATE include .)
  target_compile_options(sve_petsc PRIVATE ${SVE_WARNINGS})
  target_link_libraries(sve_petsc PRIVATE PkgConfig::PETSC MPI::MPI_C m)
  install(TARGETS sve_petsc EXPORT sve)
else()
  message(STATUS "Without PETSc and hypre: in a parallel run the estimator will gather its input")
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/sve")
install(TARGETS sve EXPORT sve)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT sve NAMESPACE sve:: FILE sve-config.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(sve-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/sve-config-version.cmake" DESTINATION "${package_dir}")
file(RELATIVE_PATH prefix_from_pkgconfig "/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/")
configure_file(cmake/sve.pc.in sve.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/sve.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
