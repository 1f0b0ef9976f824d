<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="WallShearStress" label="Wall Shear Stress" class="vtkSVEWallShearStress"
      base_proxygroup="sve_bases" base_proxyname="SVEFluidBase">
      <Documentation short_help="Wall shear stress and its time averages."
        long_help="Finds the wall of the fluid, the shear stress on it, and TAWSS, OSI, RRT and ECAP.">
        Fits the velocity near the wall, with no slip. On an image the wall is a smooth surface made from the
        mask. Inlets and outlets are left out. WallShearStress is the fluid's pull on the wall; TAWSS, OSI,
        RRT and ECAP average it over all frames.
      </Documentation>

      <InputProperty name="WallSurface" label="Wall Surface" command="SetInputConnection" port_index="1"
        null_on_empty="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Documentation>
          Optional: the wall as a surface, or in 2D as a curve, in the coordinates of the velocity data.
        </Documentation>
        <Hints><Optional/></Hints>
      </InputProperty>

      <IntVectorProperty name="Method" command="SetMethod" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Velocity Fit"/>
          <Entry value="1" text="Recovered Traction"/>
        </EnumerationDomain>
        <Documentation>
          Recovered Traction takes the tangential part of the Stress Velocity Estimator's RecoveredStress. The
          fit to the velocity is more accurate.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Sampling" command="SetSampling" number_of_elements="1" default_values="0"
        panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Point Samples"/>
          <Entry value="2" text="Voxel Means"/>
        </EnumerationDomain>
        <Documentation>
          Whether an image holds the velocity at each voxel's centre, or its mean over the whole voxel, solid
          included. Automatic takes means, unless the mask is binary and point samples fit far better.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="WallMotion" label="Wall Motion" command="SetWallMotion" number_of_elements="1"
        default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="At Rest"/>
          <Entry value="2" text="Moving"/>
        </EnumerationDomain>
        <Documentation>
          At Rest makes the fitted velocity vanish at the wall; Moving leaves it free. Automatic takes each
          smooth piece of the wall to be at rest, unless the velocity plainly does not vanish there.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Wall">
        <Property name="Method"/>
        <Property name="Sampling"/>
        <Property name="WallMotion"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
