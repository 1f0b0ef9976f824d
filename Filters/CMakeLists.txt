# Headers named vtkSVE* are the public, wrapped classes; every other file is private to the module.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cxx)
file(GLOB headers CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" vtkSVE*.h)
vtk_module_add_module(StressRecovery::Filters SOURCES ${sources} HEADERS ${headers})
include(Unity.cmake)
vtk_module_link(StressRecovery::Filters PRIVATE sve_static)
# Our copy of the library stays hidden: the Python package loads libsve, perhaps another release, into the same process.
if(SVE_HAS_VERSION_SCRIPTS)
  vtk_module_link_options(StressRecovery::Filters PRIVATE LINKER:--exclude-libs,ALL)
endif()
vtk_module_compile_options(StressRecovery::Filters PRIVATE ${SVE_WARNINGS})

# A parallel run loads the distributed solvers from the plugin's folder.
if(TARGET sve_petsc AND TARGET VTK::ParallelMPI)
  set_property(TARGET sve_petsc PROPERTY LIBRARY_OUTPUT_DIRECTORY "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}")
  file(RELATIVE_PATH destination "${CMAKE_BINARY_DIR}" "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}")
  install(TARGETS sve_petsc LIBRARY DESTINATION "${destination}" COMPONENT runtime)
  vtk_module_link(StressRecovery::Filters PRIVATE $<LINK_ONLY:VTK::ParallelMPI> ${CMAKE_DL_LIBS})
  set_source_files_properties(Parallel/Backend.cxx PROPERTIES
    INCLUDE_DIRECTORIES "${MPI_C_INCLUDE_DIRS}"
    COMPILE_DEFINITIONS "OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX;SVE_BACKEND_FILE=\"$<TARGET_FILE_NAME:sve_petsc>\"")
  vtk_module_get_property(StressRecovery::Filters PROPERTY NAME VARIABLE target)
  add_dependencies(${target} sve_petsc)
endif()
