<ServerManagerConfiguration>
  <ProxyGroup name="sve_bases">
    <SourceProxy name="SVEPatchBase" base_proxygroup="sve_bases" base_proxyname="SVEFlowBase">
      <InputProperty name="LabelledSurface" command="SetLabelledSurfaceConnection" port_index="1"
        null_on_empty="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="labels" attribute_type="any-except-field" number_of_components="1"
          optional="1"/>
        <Hints><Optional/></Hints>
        <Documentation>
          A surface whose labels divide the boundary, in place of the flow. Set it with Change Input.
        </Documentation>
      </InputProperty>
      <StringVectorProperty name="Labels" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="5;1;0;1;None"
        panel_visibility="advanced">
        <ArrayListDomain name="array_list" input_domain_name="labels" none_string="None">
          <RequiredProperties><Property name="LabelledSurface" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The labels of the Labelled Surface. None takes ModelFaceID, CellEntityIds, PatchId or its only
          array.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="WallLabels" command="AddWallLabel" clean_command="ClearWallLabels"
        repeat_command="1" number_of_elements_per_command="1" panel_visibility="advanced">
        <Documentation>
          The labels that are wall; every other one is then an opening. If there are none, the flow tells.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="PickInlet" command="SetPickInlet" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          The inlet is the opening nearest Inlet Point, not the one with the greatest mean inflow.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Openings">
        <Property name="Labels"/>
        <Property name="WallLabels"/>
        <Property name="PickInlet"/>
      </PropertyGroup>
      <DoubleVectorProperty name="InletPoint" command="SetInletPoint" number_of_elements="3" default_values="0 0 0">
        <BoundsDomain name="range" mode="normal" default_mode="mid">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </BoundsDomain>
        <Documentation>A point on or near the inlet.</Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Inlet Point" panel_widget="InteractiveHandle">
        <Property function="WorldPosition" name="InletPoint"/>
        <Property function="Input" name="Input"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="PickInlet" value="1"/>
        </Hints>
      </PropertyGroup>
    </SourceProxy>
  </ProxyGroup>
  <ProxyGroup name="filters">
    <SourceProxy name="BoundaryPatches" label="Boundary Patches" class="vtkSVEBoundaryPatches"
      base_proxygroup="sve_bases" base_proxyname="SVEPatchBase">
      <Documentation short_help="Find the inlet, outlets and walls.">
        The fluid's surface, divided by the flow over all frames. PatchId is 0 on walls, 1 on the inlet,
        and 2 and up on the other openings by falling flow.
      </Documentation>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
