<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="CompareFields" label="Compare Fields"
      class="vtkSVECompareFields">
      <Documentation short_help="Gives the difference of two fields, and its norms.">
        Interpolates the reference to the input, and gives their Difference and a table of its volume-weighted
        norms, with the pressure level removed in each connected region.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection" port_index="0">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="arrays" attribute_type="any-except-field" optional="1"/>
        <Documentation>
          The data to judge. The comparison is made on its mesh.
        </Documentation>
      </InputProperty>

      <InputProperty name="Reference" command="SetInputConnection" port_index="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="arrays" attribute_type="any-except-field" optional="1"/>
        <Documentation>
          The truth, on any mesh, in the same length unit. It may be the Input itself.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Field" command="ChooseArray" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="0;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="arrays" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/> <!-- ParaView 5.11 crashes in seeking a default without an input. -->
        </Hints>
        <Documentation>
          The array to judge. None takes RecoveredPressure, or else MeasuredVelocity.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ReferenceField" command="ChooseArray" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="1;1;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="arrays" none_string="None">
          <RequiredProperties><Property name="Reference" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/> <!-- ParaView 5.11 crashes in seeking a default without an input. -->
        </Hints>
        <Documentation>
          The array to compare with. None takes the exact counterpart of Field, such as ExactPressure, or else
          one of the same name.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="RemoveLevel" command="SetRemoveLevel"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          Takes each region's mean out of scalars, and its mean pressure out of tensors. Vectors are compared
          as they are.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="ReferenceScale" command="SetReferenceScale"
        number_of_elements="1" default_values="1" panel_visibility="advanced">
        <Documentation>
          Multiplies the reference, to bring it to the unit of Field: for instance the density, for a
          kinematic pressure.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Comparison">
        <Property name="Field"/>
        <Property name="ReferenceField"/>
        <Property name="RemoveLevel"/>
        <Property name="ReferenceScale"/>
      </PropertyGroup>

      <OutputPort name="Difference" index="0"/>
      <OutputPort name="Norms" index="1"/>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
