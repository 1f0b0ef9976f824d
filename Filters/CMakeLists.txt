# Headers named vtkSVE* are the public, wrapped classes; every other file is private to the module.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cxx)
file(GLOB headers CONFIGURE_DEPENDS vtkSVE*.h)
vtk_module_add_module(StressRecovery::Filters SOURCES ${sources} HEADERS ${headers})
vtk_module_link(StressRecovery::Filters PRIVATE sve_static)
vtk_module_compile_options(StressRecovery::Filters PRIVATE ${SVE_WARNINGS})
