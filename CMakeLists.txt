cmake_minimum_required(VERSION 3.21)
project(StressRecovery VERSION 0.1.0 LANGUAGES C)

option(SVE_BUILD_PLUGIN "Build the ParaView plugin as well as libsve" ON)
option(SVE_BUILD_TESTS "Build the tests" ON)
option(SVE_WARNINGS_AS_ERRORS "Stop at compiler warnings" OFF)

include(CheckLanguage)
check_language(CXX) # Without the plugin and the tests, only the DICOM reader needs it.
if(SVE_BUILD_PLUGIN OR SVE_BUILD_TESTS OR CMAKE_CXX_COMPILER)
  enable_language(CXX)
endif()
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
include(GNUInstallDirs)

# For our own targets only: ParaView's generated wrappers are not ours to mend.
set(SVE_WARNINGS -Wall -Wextra -Wshadow $<$<BOOL:${SVE_WARNINGS_AS_ERRORS}>:-Werror>)

set(SVE_READERS_HEADER "${PROJECT_SOURCE_DIR}/Readers/include/sve/readers.h")
add_subdirectory(Solver)

if(SVE_BUILD_PLUGIN)
  find_package(ParaView 5.11 REQUIRED COMPONENTS RemotingCore RemotingServerManager RemotingClientServerStream)
  # ParaView 6 links to an external Protobuf without looking for it.
  get_target_property(protobuf ParaView::protobuf INTERFACE_LINK_LIBRARIES)
  if(protobuf MATCHES "^protobuf::" AND NOT TARGET protobuf::libprotobuf)
    find_package(Protobuf REQUIRED)
  endif()
  # We derive from one class of each. As components they would ask for the headers of OpenGL, fonts and codecs.
  get_target_property(configuration ParaView::RemotingViews IMPORTED_CONFIGURATIONS)
  set_target_properties(ParaView::RemotingViews ParaView::VTKExtensionsFiltersRendering PROPERTIES
    INTERFACE_LINK_LIBRARIES ParaView::RemotingServerManager IMPORTED_LINK_DEPENDENT_LIBRARIES_${configuration} "")
  # ParaView looks for HDF5 only on request. Ours must be the flavour that it loads: parallel if it has MPI.
  set(HDF5_PREFER_PARALLEL ${PARAVIEW_USE_MPI})
  find_package(VTK REQUIRED COMPONENTS hdf5 PythonInterpreter WrappingPythonCore)
endif()
add_subdirectory(Readers)

set(SVE_PYTHON_DIR lib/python3/dist-packages)
if(SVE_BUILD_PLUGIN)
  set(SVE_PYTHON_DIR "${CMAKE_INSTALL_LIBDIR}/${PARAVIEW_PLUGIN_SUBDIR}/StressRecovery/python")
endif()
add_subdirectory(Python)
if(EXISTS "${PROJECT_SOURCE_DIR}/Plugin") # A source package for pip has none.
  add_subdirectory(Plugin/python)
endif()

if(SVE_BUILD_PLUGIN)
  set(BUILD_SHARED_LIBS ON)
  # VTK's messages name their file. Without the checkout's path in them, ccache serves every checkout.
  add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,GNU,Clang>:-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=>")
  # ParaView adds the folder of the file that it scans, so it is given the link in Plugin/.
  paraview_plugin_scan(PLUGIN_FILES "${PROJECT_SOURCE_DIR}/Plugin/paraview.plugin"
    PROVIDES_PLUGINS plugins ENABLE_BY_DEFAULT ON)
  paraview_plugin_build(PLUGINS ${plugins} INSTALL_HEADERS OFF LIBRARY_SUBDIRECTORY "${PARAVIEW_PLUGIN_SUBDIR}")
  add_subdirectory(Packaging)
endif()

if(SVE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(Testing)
endif()
