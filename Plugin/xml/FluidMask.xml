<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="FluidMask" label="Fluid Mask" class="vtkSVEFluidMask">
      <Documentation short_help="Takes a mask from a surface or another image.">
        Adds FluidFraction, the part of each voxel that lies inside a closed surface or inside a mask on
        another grid. Choose it as the estimator's Mask.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection" port_index="0">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkImageData"/></DataTypeDomain>
        <Documentation>
          The image with the velocity.
        </Documentation>
      </InputProperty>

      <InputProperty name="Source" command="SetInputConnection" port_index="1">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataSet"/></DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="any-except-field" number_of_components="1"
          optional="1"/>
        <Documentation>
          A closed surface, a volume mesh, or an image with a mask.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="SourceMask" command="SetInputArrayToProcess"
        number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="0;1;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties><Property name="Source" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The mask, if Source is an image. None takes its only scalar array.
        </Documentation>
        <Hints>
          <NoDefault/> <!-- ParaView 5.11 crashes in seeking a default without an input. -->
        </Hints>
      </StringVectorProperty>
      <IntVectorProperty name="Label" command="SetLabel"
        number_of_elements="1" default_values="0">
        <Documentation>
          The value that marks the fluid in an image of labels. 0: values from 0 to 1 are fractions, and
          higher ones fluid.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Mask Image">
        <Property name="SourceMask"/>
        <Property name="Label"/>
      </PropertyGroup>

      <DoubleVectorProperty name="SourceScale" command="SetSourceScale"
        number_of_elements="1" default_values="1">
        <Documentation>
          Multiplies the coordinates of Source: 0.001 for a surface in mm on an image in m.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="SourceIsLPS" command="SetSourceIsLPS"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Negates x and y of Source: for a surface in DICOM's patient axes on an image from NIfTI.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Placement">
        <Property name="SourceScale"/>
        <Property name="SourceIsLPS"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
