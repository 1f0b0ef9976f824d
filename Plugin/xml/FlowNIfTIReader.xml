<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="FlowNIfTIReader" label="Flow NIfTI Reader" class="vtkSVENIfTIReader">
      <Documentation short_help="Reads 4D-flow MRI from NIfTI.">
        Reads velocity from a vector file or from one file for each component, in m, m/s and s and in world
        axes. A scalar file alone, such as a mask, gives the array Values.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName"
        number_of_elements="1" default_values=""
        animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>
          A vector file, the first component, or a scalar image.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
        <TimeStepsInformationHelper/>
        <Documentation>The times of the frames.</Documentation>
      </DoubleVectorProperty>

      <StringVectorProperty name="SecondComponentFile" command="SetSecondComponentFile"
        number_of_elements="1" default_values="">
        <FileListDomain name="files"/>
        <Documentation>
          The file with the second component, if the opened file holds only the first.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ThirdComponentFile" command="SetThirdComponentFile"
        number_of_elements="1" default_values="">
        <FileListDomain name="files"/>
        <Documentation>
          The file with the third component.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="ComponentAxes" command="SetComponentAxes"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Voxel"/>
          <Entry value="1" text="World RAS"/>
          <Entry value="2" text="World LPS"/>
        </EnumerationDomain>
        <Documentation>
          What the stored components lie along; NIfTI does not say. Voxel: the file's rising indices i, j,
          k. World RAS: the x, y, z of its affine. World LPS: DICOM's and ITK's patient axes.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ComponentsOnFourthAxis" command="SetComponentsOnFourthAxis"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          The fourth axis of the file counts components and the fifth frames, not the other way round.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Components">
        <Property name="SecondComponentFile"/>
        <Property name="ThirdComponentFile"/>
        <Property name="ComponentAxes"/>
        <Property name="ComponentsOnFourthAxis"/>
      </PropertyGroup>

      <IntVectorProperty name="VelocityUnit" command="SetVelocityUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="m/s"/>
          <Entry value="1" text="cm/s"/>
          <Entry value="2" text="mm/s"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the values after the file's slope and intercept. For phase, keep m/s and apply Prepare
          Velocity.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="LengthUnit" command="SetLengthUnit"
        number_of_elements="1" default_values="-1">
        <EnumerationDomain name="enum">
          <Entry value="-1" text="From File"/>
          <Entry value="0" text="m"/>
          <Entry value="1" text="cm"/>
          <Entry value="2" text="mm"/>
          <Entry value="3" text="um"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the file's affine, if it states none or a wrong one.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="FrameInterval" command="SetFrameInterval"
        number_of_elements="1" default_values="0">
        <Documentation>
          The time between frames, in s. 0 uses the file's.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Units">
        <Property name="VelocityUnit"/>
        <Property name="LengthUnit"/>
        <Property name="FrameInterval"/>
      </PropertyGroup>

      <Hints>
        <ReaderFactory extensions="nii nii.gz" file_description="NIfTI Flow Images"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
