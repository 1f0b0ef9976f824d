<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="ReferenceFlow" label="Reference Flow"
      class="vtkSVEReferenceFlow">
      <Documentation short_help="A flow with its exact pressure and stress.">
        Gives Velocity with ExactPressure and ExactStress, in SI, as an image or a mesh. The default fluid is
        that of the estimators. The Stokes flow also needs its BodyForce.
      </Documentation>

      <IntVectorProperty name="Flow" command="SetFlow"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Poiseuille"/>
          <Entry value="1" text="Womersley"/>
          <Entry value="2" text="Kovasznay"/>
          <Entry value="3" text="Taylor-Green"/>
          <Entry value="4" text="Beltrami"/>
          <Entry value="5" text="Stokes"/>
          <Entry value="6" text="Rotation"/>
        </EnumerationDomain>
        <Documentation>
          Poiseuille and Womersley run through a channel in 2D and a pipe in 3D. Womersley, Taylor-Green and
          Beltrami change in time. Stokes is the flow of the paper, and Rotation is rigid.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Dimension" command="SetDimension"
        number_of_elements="1" default_values="2">
        <EnumerationDomain name="enum">
          <Entry value="2" text="2D"/>
          <Entry value="3" text="3D"/>
        </EnumerationDomain>
        <Documentation>
          The Beltrami flow is always 3D. Plane flows in 3D do not vary along z.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Length" command="SetLength"
        number_of_elements="1" default_values="0.01">
        <Documentation>
          The width of the channel or pipe, or the side of the square or cube, in m.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Speed" command="SetSpeed"
        number_of_elements="1" default_values="0.004">
        <Documentation>
          The speed on the centre line, or the scale of the velocity, in m/s.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Period" command="SetPeriod"
        number_of_elements="1" default_values="10">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Flow" value="1"/>
        </Hints>
        <Documentation>
          Of the Womersley flow, in s.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="NumberOfFrames" command="SetNumberOfFrames"
        number_of_elements="1" default_values="20">
        <Documentation>
          Time steps in one period, or in the time in which a decaying flow slows by a factor of e.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Axis" command="SetAxis"
        number_of_elements="3" default_values="1 0 0" panel_visibility="advanced">
        <Documentation>
          The direction of the channel or pipe. Any other flow is turned so that its x axis points this way.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Flow">
        <Property name="Flow"/>
        <Property name="Dimension"/>
        <Property name="Length"/>
        <Property name="Speed"/>
        <Property name="Period"/>
        <Property name="NumberOfFrames"/>
        <Property name="Axis"/>
      </PropertyGroup>

      <DoubleVectorProperty name="Density" command="SetDensity"
        number_of_elements="1" default_values="1000">
        <Documentation>
          In kg/m^3.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Viscosity" command="SetViscosity"
        number_of_elements="1" default_values="0.001">
        <Documentation>
          The dynamic viscosity in Pa s.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Fluid">
        <Property name="Density"/>
        <Property name="Viscosity"/>
      </PropertyGroup>

      <IntVectorProperty name="Grid" command="SetGrid"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Image"/>
          <Entry value="1" text="Mesh"/>
        </EnumerationDomain>
        <Documentation>
          An image whose points are the centres of voxels, or triangles or tetrahedra fitted to the walls.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Resolution" command="SetResolution"
        number_of_elements="1" default_values="32">
        <Documentation>
          Voxels or cells along one Length.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="AspectRatio" command="SetAspectRatio"
        number_of_elements="1" default_values="3">
        <Documentation>
          The length of the channel or pipe, in widths.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Sampling" command="SetSampling"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Points"/>
          <Entry value="1" text="Voxel Means"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Grid" value="0"/>
        </Hints>
        <Documentation>
          The flow at each voxel's centre, or its mean. A mean velocity is over the whole voxel, as MRI
          records it: give FluidFraction to the estimator as its Mask.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Grid">
        <Property name="Grid"/>
        <Property name="Resolution"/>
        <Property name="AspectRatio"/>
        <Property name="Sampling"/>
      </PropertyGroup>

      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
        <Documentation>
          The times of the frames, in s.
        </Documentation>
      </DoubleVectorProperty>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
