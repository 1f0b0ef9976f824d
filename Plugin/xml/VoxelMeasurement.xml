<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="VoxelMeasurement" label="Voxel Measurement"
      class="vtkSVEVoxelMeasurement" base_proxygroup="sve_bases" base_proxyname="SVEFlowBase">
      <Documentation short_help="Shows what a scanner would see of a velocity field.">
        Averages the velocity over voxels and adds noise. With a Mesh as second input it goes the other way,
        from a scan to the field on that mesh. The result is MeasuredVelocity.
      </Documentation>

      <InputProperty name="Mesh" command="SetInputConnection" port_index="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Hints>
          <Optional/>
        </Hints>
        <Documentation>
          Optional: a mesh of the vessel. The Input is then an image of voxel means, and the output is the
          smoothest field on the mesh that has them.
        </Documentation>
      </InputProperty>

      <IntVectorProperty name="Output" command="SetOutputMode"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Voxel Means"/>
          <Entry value="1" text="Projection"/>
          <Entry value="2" text="Samples"/>
        </EnumerationDomain>
        <Documentation>
          Voxel Means is an image, with FluidFraction. Projection is the smoothest field on the input's mesh
          that has those means. Samples is the input's own velocity, with noise alone.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="VoxelSize" command="SetVoxelEdges"
        number_of_elements="3" default_values="0 0 0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Output" value="2" inverse="1"/>
        </Hints>
        <Documentation>
          The voxel's edges in the length unit. The edge across a plane is not used.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Average" command="SetAverage"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Fluid"/>
          <Entry value="1" text="Whole Voxel"/>
        </EnumerationDomain>
        <Documentation>
          The mean over the fluid in each voxel, or over the whole voxel with the solid at rest, as MRI
          records it. With a Mesh: which of the two the image holds.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="NoSlip" command="SetNoSlip"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          With a Mesh: the velocity is zero on its walls. The openings are found from the flow, and stay free.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="UseVoxelOrigin" command="SetUseVoxelOrigin"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Start the grid at Voxel Origin, and not at the minimum of the bounds.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="VoxelOrigin" command="SetVoxelOrigin"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="UseVoxelOrigin" value="1"/>
        </Hints>
        <Documentation>
          The low corner of the first voxel.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="VoxelCounts" command="SetVoxelCounts"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Documentation>
          Voxels along each axis; 0 reaches the far side of the data. The grid may cover only part of it.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="LengthScale" command="SetLengthScale"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <Documentation>
          The length that weighs gradients against values in the projection's norm, in the length unit. 0
          takes the diameter of each region.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Measurement">
        <Property name="Output"/>
        <Property name="VoxelSize"/>
        <Property name="Average"/>
        <Property name="NoSlip"/>
        <Property name="UseVoxelOrigin"/>
        <Property name="VoxelOrigin"/>
        <Property name="VoxelCounts"/>
        <Property name="LengthScale"/>
      </PropertyGroup>

      <IntVectorProperty name="NoiseModel" command="SetNoiseModel"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Deviation"/>
          <Entry value="1" text="Phase Contrast"/>
          <Entry value="2" text="Paper"/>
        </EnumerationDomain>
        <Documentation>
          The standard deviation is Noise Level; or 0.450 VENC / SNR, as usual in phase-contrast MRI; or 0.798
          VENC / SNR, as in the paper.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="NoiseLevel" command="SetNoiseLevel"
        number_of_elements="1" default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NoiseModel" value="0"/>
        </Hints>
        <Documentation>
          The standard deviation of each component, in the velocity unit.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="VENC" command="SetVENC"
        number_of_elements="1" default_values="1.5">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NoiseModel" value="0" inverse="1"/>
        </Hints>
        <Documentation>
          The encoding velocity, in the velocity unit.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="SNR" command="SetSNR"
        number_of_elements="1" default_values="10">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="NoiseModel" value="0" inverse="1"/>
        </Hints>
        <Documentation>
          The signal-to-noise ratio.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="Seed" command="SetSeed"
        number_of_elements="1" default_values="0">
        <Documentation>
          The same seed gives the same noise. Each frame has noise of its own.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Noise">
        <Property name="NoiseModel"/>
        <Property name="NoiseLevel"/>
        <Property name="VENC"/>
        <Property name="SNR"/>
        <Property name="Seed"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
