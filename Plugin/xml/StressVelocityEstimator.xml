<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SVEEstimatorProxy name="StressVelocityEstimator" label="Stress Velocity Estimator"
      class="vtkSVEStressVelocityEstimator" base_proxygroup="sve_bases" base_proxyname="SVEEstimatorBase">
      <Documentation short_help="Recovers pressure and stress from velocity."
        long_help="Recovers pressure and the full stress tensor from measured velocity.">
        Finds the stress that best agrees with both the momentum balance and the viscous stress of the
        data. It needs no boundary conditions. The output is the input with RecoveredPressure,
        RecoveredStress, ViscousStress, Correction, CorrectedVelocity and Divergence, which are NaN outside
        the fluid.
      </Documentation>

      <IntVectorProperty name="Formulation" command="SetFormulation"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Corrected"/>
          <Entry value="1" text="Paper"/>
        </EnumerationDomain>
        <Documentation>
          Paper is the published right-hand side, with no trace correction, no lifting of the pressure, and
          plain differences. Corrected is more accurate.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="LengthScale" command="SetLengthScale"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The length that weighs the momentum balance against the viscous stress, in the length unit. 0 takes
          the diameter of each region.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Method">
        <Property name="Formulation"/>
        <Property name="LengthScale"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SVEEstimatorProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
