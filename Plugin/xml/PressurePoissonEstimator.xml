<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SVEEstimatorProxy name="PressurePoissonEstimator" label="Pressure Poisson Estimator"
      class="vtkSVEPressurePoissonEstimator" base_proxygroup="sve_bases" base_proxyname="SVEEstimatorBase">
      <Documentation short_help="Recovers pressure by a Poisson equation (PPE)."
        long_help="Recovers pressure from measured velocity by a Poisson equation.">
        The usual estimator, to compare with. It is fast, but trusts the data at the wall. The output is the
        input with RecoveredPressure, which is NaN outside the fluid.
      </Documentation>

      <IntVectorProperty name="ViscousTerm" command="SetViscousTerm" number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          Includes the viscous force, through the vorticity at the boundary. Off gives the textbook form,
          which finds no pressure drop in Poiseuille flow.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="DropOuterCells" command="SetDropOuterCells"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Fits the pressure only to the cells or voxels that have no face on the boundary. The others get a
          pressure that is continued from inside.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Method">
        <Property name="ViscousTerm"/>
        <Property name="DropOuterCells"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SVEEstimatorProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
