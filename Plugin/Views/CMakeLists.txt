vtk_module_add_module(StressRecovery::Views
  CLASSES vtkSMSVEDropTableProxy vtkSMSVEEstimatorProxy vtkSMSVEFileNameProperty vtkSMSVEInnerPointDomain
    vtkSMSVEBoxTableProxy vtkSVEFluidSurfaceRepresentation
  HEADERS vtkSMSVEDoubleVectorProperty.h vtkSMSVEIntVectorProperty.h
  SOURCES InheritingProperty.cxx "${PROJECT_SOURCE_DIR}/Filters/Convert/QuickRanges.cxx")
vtk_module_include(StressRecovery::Views PRIVATE "${PROJECT_SOURCE_DIR}/Filters")
vtk_module_compile_options(StressRecovery::Views PRIVATE ${SVE_WARNINGS})
