<!-- The estimators. Plugin/panels/write_panels.py adds the settings. -->
<ServerManagerConfiguration>
  <Part name="flow">
    <InputProperty name="Input" type="vtkDataSet">
      <Documentation>Velocity data: an image, a grid, a mesh, or a collection of these.</Documentation>
    </InputProperty>
    <StringVectorProperty name="ErrorMessage" command="GetErrorMessage" information_only="1"
      panel_visibility="never">
      <Documentation>Why the latest update failed; empty if it did not.</Documentation>
    </StringVectorProperty>
  </Part>
  <Part name="factorizations">
    <IntVectorProperty name="NumberOfFactorizations" command="GetNumberOfFactorizations"
      number_of_elements="1" default_values="0" information_only="1" panel_visibility="never">
      <Documentation>How often the filter has set up and factored a system.</Documentation>
    </IntVectorProperty>
    <IntVectorProperty name="NumberOfSolves" command="GetNumberOfSolves" number_of_elements="1"
      default_values="0" information_only="1" panel_visibility="never">
      <Documentation>How many frames the filter has solved, noisy copies included.</Documentation>
    </IntVectorProperty>
  </Part>

  <ProxyGroup name="filters">
    <SVEEstimatorProxy name="StressVelocityEstimator" label="Stress Velocity Estimator"
      class="vtkSVEStressVelocityEstimator">
      <Documentation short_help="Recovers pressure and stress from velocity."
        long_help="Recovers pressure and the full stress tensor from measured velocity.">
        Finds the stress that best agrees with both the momentum balance and the viscous stress of the
        data. It needs no boundary conditions. The output is the input with RecoveredPressure,
        RecoveredStress, ViscousStress, Correction, CorrectedVelocity and Divergence, which are NaN outside
        the fluid.
      </Documentation>
      <Include name="flow"/>
      <Include name="factorizations"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SVEEstimatorProxy>

    <SVEEstimatorProxy name="PressurePoissonEstimator" label="Pressure Poisson Estimator"
      class="vtkSVEPressurePoissonEstimator">
      <Documentation short_help="Recovers pressure by a Poisson equation (PPE)."
        long_help="Recovers pressure from measured velocity by a Poisson equation.">
        The usual estimator, to compare with. It is fast, but trusts the data at the wall. The output is the
        input with RecoveredPressure, which is NaN outside the fluid.
      </Documentation>
      <Include name="flow"/>
      <Include name="factorizations"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SVEEstimatorProxy>

    <SVEEstimatorProxy name="StokesEstimator" label="Stokes Estimator" class="vtkSVEStokesEstimator">
      <Documentation short_help="Recovers pressure by a Stokes problem (STE)."
        long_help="Recovers pressure from measured velocity by a Stokes problem with Taylor-Hood elements.">
        An established estimator, to compare with. It is accurate, but needs more time and memory. The
        output is the input with RecoveredPressure, which is NaN outside the fluid.
      </Documentation>
      <Include name="flow"/>
      <Include name="factorizations"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SVEEstimatorProxy>

    <SVEDropTableProxy name="VirtualWorkEnergyEstimator" label="Virtual Work Energy Estimator"
      class="vtkSVEVirtualWorkEnergyEstimator">
      <Documentation short_help="Pressure drops over time by virtual work (vWERP)."
        long_help="Estimates the pressure drop from the inlet to each outlet by virtual work.">
        An established estimator, to compare with. It makes no pressure field, but a table with a row for each
        frame: the drop from the inlet to each opening, and the flow rates in m^3/s (m^2/s in 2D).
      </Documentation>
      <Include name="flow"/>
      <Include name="factorizations"/>
      <Include name="openings"/>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="XYChartView"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SVEDropTableProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
