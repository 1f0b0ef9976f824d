<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SurfaceLoads" label="Surface Loads" class="vtkSVESurfaceLoads"
      base_proxygroup="sve_bases" base_proxyname="SVEPatchBase">
      <Documentation short_help="Force and moment on each body.">
        A table with a row for each frame and connected wall, smallest wall first: the force in N and the
        moment in N m (per metre of depth in 2D), with their pressure and viscous parts.
      </Documentation>
      <StringVectorProperty name="Stress" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="5;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="tensors" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The whole stress, pressure included, in the Pressure Unit. None takes RecoveredStress.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="MomentCenter" command="SetMomentCenter" number_of_elements="3" default_values="0 0 0">
        <Documentation>The point that moments are taken about, in the data's length unit.</Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Loads">
        <Property name="Stress"/>
        <Property name="MomentCenter"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="SpreadSheetView"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
