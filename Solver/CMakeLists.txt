cmake_minimum_required(VERSION 3.21)
project(sve VERSION 0.1.0 LANGUAGES C)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

find_package(OpenMP REQUIRED COMPONENTS C)
find_path(SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
set(dependencies ${OpenMP_C_LIBRARIES} m)
foreach(name cholmod umfpack suitesparseconfig lapacke blas)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND dependencies "${${name}_LIBRARY}")
endforeach()

set(stages base mesh elements linalg flow measurement estimators derived)
list(TRANSFORM stages APPEND "/*.c" OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})

# The objects serve the shared library, the plugin, and the tests that reach behind the public headers.
add_library(sve_static STATIC ${sources})
set_target_properties(sve_static PROPERTIES
  C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
target_include_directories(sve_static PUBLIC include PRIVATE .)
target_include_directories(sve_static SYSTEM PRIVATE "${SUITESPARSE_INCLUDE_DIR}")
target_compile_options(sve_static PRIVATE ${SVE_WARNINGS} -fno-semantic-interposition -fno-math-errno)
# The solvers' kernels fuse multiplication and addition, and are vectorised across frames, not along rows.
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "/linalg/[^/]*$")
set_source_files_properties(${kernels} PROPERTIES
  COMPILE_OPTIONS "-ffp-contract=fast;$<$<C_COMPILER_ID:GNU>:-fno-tree-loop-vectorize>")
target_link_libraries(sve_static PRIVATE OpenMP::OpenMP_C ${dependencies})

add_library(sve SHARED $<TARGET_OBJECTS:sve_static>)
add_library(sve::sve ALIAS sve)
set_target_properties(sve PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(sve INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(sve PRIVATE $<TARGET_PROPERTY:sve_static,LINK_LIBRARIES>)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/sve")
install(TARGETS sve EXPORT sve)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT sve NAMESPACE sve:: FILE sve-config.cmake DESTINATION "${package_dir}")
write_basic_package_version_file(sve-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/sve-config-version.cmake" DESTINATION "${package_dir}")
file(RELATIVE_PATH prefix_from_pkgconfig "/${CMAKE_INSTALL_LIBDIR}/pkgconfig" "/")
configure_file(cmake/sve.pc.in sve.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/sve.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
