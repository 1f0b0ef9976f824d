<!-- A proxy has one base, so the properties of the openings are an entity that two bases hold. -->
<!DOCTYPE ServerManagerConfiguration [
  <!ENTITY openings '
      <InputProperty name="LabelledSurface" command="SetInputConnection" port_index="1"
        null_on_empty="1">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Hints><Optional/></Hints>
        <Documentation>
          A surface whose labels divide the boundary, in place of the flow. Set it with Change Input.
        </Documentation>
      </InputProperty>
      <StringVectorProperty name="LabelArray" command="SetLabelArray" number_of_elements="1"
        default_values="" panel_visibility="advanced">
        <Documentation>
          The name of the labels on the Labelled Surface. Empty takes ModelFaceID, CellEntityIds, PatchId or
          its only array.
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
        <Property name="LabelArray"/>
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
      <!-- A group stands where its first property does: take Input back from the widgets. -->
      <PropertyGroup panel_visibility="never"><Property name="Input"/></PropertyGroup>
  '>
]>
<ServerManagerConfiguration>
  <ProxyGroup name="sve_bases">
    <SourceProxy name="SVEPatchBase" base_proxygroup="sve_bases" base_proxyname="SVEFlowBase">
      &openings;
    </SourceProxy>
    <SourceProxy name="SVEDynamicsPatchBase" base_proxygroup="sve_bases" base_proxyname="SVEDynamicsBase">
      &openings;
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
