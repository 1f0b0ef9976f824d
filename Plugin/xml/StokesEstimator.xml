<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SVEEstimatorProxy name="StokesEstimator" label="Stokes Estimator"
      class="vtkSVEStokesEstimator" base_proxygroup="sve_bases" base_proxyname="SVEEstimatorBase">
      <Documentation short_help="Recovers pressure by a Stokes problem (STE)."
        long_help="Recovers pressure from measured velocity by a Stokes problem with Taylor-Hood elements.">
        An established estimator, to compare with. It is accurate, but needs much time and memory in 3D. The
        output is the input with RecoveredPressure, which is NaN outside the fluid.
      </Documentation>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SVEEstimatorProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
