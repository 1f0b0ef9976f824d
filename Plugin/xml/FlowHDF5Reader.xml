<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="FlowHDF5Reader" label="Flow HDF5 Reader" class="vtkSVEHDF5Reader">
      <Documentation short_help="Reads 4D-flow MRI from HDF5.">
        Reads the data sets u, v, w and mask, of shape (t, x, y, z), and the voxel size dx. The output is in
        m and m/s.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName"
        number_of_elements="1" default_values=""
        animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>
          The HDF5 file.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
        <TimeStepsInformationHelper/>
        <Documentation>The times of the frames.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="LengthUnit" command="SetLengthUnit"
        number_of_elements="1" default_values="2">
        <EnumerationDomain name="enum">
          <Entry value="0" text="m"/>
          <Entry value="1" text="cm"/>
          <Entry value="2" text="mm"/>
          <Entry value="3" text="um"/>
        </EnumerationDomain>
        <Documentation>
          The unit of dx and of Voxel Size.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="VelocityUnit" command="SetVelocityUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="m/s"/>
          <Entry value="1" text="cm/s"/>
          <Entry value="2" text="mm/s"/>
        </EnumerationDomain>
        <Documentation>
          The unit of u, v and w.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="FrameInterval" command="SetFrameInterval"
        number_of_elements="1" default_values="0">
        <Documentation>
          The time between frames, in s, which the file does not store. 0 counts 0, 1, 2.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="VoxelSize" command="SetVoxelSize"
        number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Documentation>
          The voxel's size, if the file has no dx or a wrong one. 0 0 0 uses dx.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Units">
        <Property name="LengthUnit"/>
        <Property name="VelocityUnit"/>
        <Property name="FrameInterval"/>
        <Property name="VoxelSize"/>
      </PropertyGroup>

      <Hints>
        <ReaderFactory extensions="h5 hdf5" file_description="HDF5 Flow Images"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
