vtk_module_add_module(StressRecovery::Views
  CLASSES vtkSMSVEDropTableProxy vtkSMSVEEstimatorProxy vtkSMSVEInnerPointDomain
    vtkSVEFluidSurfaceRepresentation)
vtk_module_compile_options(StressRecovery::Views PRIVATE ${SVE_WARNINGS})
