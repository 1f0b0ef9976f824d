<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SVEDropTableProxy name="PressureDrop" label="Pressure Drop" class="vtkSVEPressureDrop"
      base_proxygroup="sve_bases" base_proxyname="SVEPatchBase">
      <Documentation short_help="Pressure drops and flow rates over time.">
        A table with a row for each frame: the drop in mean pressure from the inlet to each opening, or
        between two planes or spheres, and the flow rates in m^3/s (m^2/s in 2D).
      </Documentation>
      <StringVectorProperty name="Pressure" command="SetInputArrayToProcess" number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="5;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          None takes RecoveredPressure. Any other array is taken to be in the Pressure Unit, as the drops are.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Between" command="SetBetween" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Openings"/>
          <Entry value="1" text="Planes"/>
          <Entry value="2" text="Spheres"/>
        </EnumerationDomain>
        <Documentation>
          From the inlet to every other opening, or from the first plane or sphere to the second. Click in a
          render view to drag those.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Drop">
        <Property name="Pressure"/>
        <Property name="Between"/>
      </PropertyGroup>

      <DoubleVectorProperty name="FirstOrigin" command="SetFirstOrigin" number_of_elements="3" default_values="0 0 0">
        <SVEInnerPointDomain name="range" along="0.25">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
        <Documentation>A point of the plane. Of several cuts, the one nearest to it counts.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="FirstNormal" command="SetFirstNormal" number_of_elements="3" default_values="1 0 0">
        <Documentation>The plane's normal. Flow along it is positive.</Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="First Plane" panel_widget="InteractivePlane">
        <Property function="Origin" name="FirstOrigin"/>
        <Property function="Normal" name="FirstNormal"/>
        <Property function="Input" name="Input"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Between" value="1"/>
        </Hints>
      </PropertyGroup>

      <DoubleVectorProperty name="SecondOrigin" command="SetSecondOrigin" number_of_elements="3" default_values="0 0 0">
        <SVEInnerPointDomain name="range" along="0.75">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
        <Documentation>A point of the plane. Of several cuts, the one nearest to it counts.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="SecondNormal" command="SetSecondNormal" number_of_elements="3" default_values="1 0 0">
        <Documentation>The plane's normal. Flow along it is positive.</Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Second Plane" panel_widget="InteractivePlane">
        <Property function="Origin" name="SecondOrigin"/>
        <Property function="Normal" name="SecondNormal"/>
        <Property function="Input" name="Input"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Between" value="1"/>
        </Hints>
      </PropertyGroup>

      <DoubleVectorProperty name="FirstCenter" command="SetFirstCenter" number_of_elements="3" default_values="0 0 0">
        <SVEInnerPointDomain name="range" along="0.25">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
        <Documentation>The sphere's center.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="FirstRadius" command="SetFirstRadius" number_of_elements="1" default_values="1">
        <BoundsDomain name="range" mode="scaled_extent" scale_factor="0.05" default_mode="max">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </BoundsDomain>
        <Documentation>The sphere's radius, in the data's length unit.</Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="First Sphere" panel_widget="InteractiveSphere">
        <Property function="Center" name="FirstCenter"/>
        <Property function="Radius" name="FirstRadius"/>
        <Property function="Input" name="Input"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Between" value="2"/>
        </Hints>
      </PropertyGroup>

      <DoubleVectorProperty name="SecondCenter" command="SetSecondCenter" number_of_elements="3" default_values="0 0 0">
        <SVEInnerPointDomain name="range" along="0.75">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
        <Documentation>The sphere's center.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="SecondRadius" command="SetSecondRadius" number_of_elements="1" default_values="1">
        <BoundsDomain name="range" mode="scaled_extent" scale_factor="0.05" default_mode="max">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </BoundsDomain>
        <Documentation>The sphere's radius, in the data's length unit.</Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Second Sphere" panel_widget="InteractiveSphere">
        <Property function="Center" name="SecondCenter"/>
        <Property function="Radius" name="SecondRadius"/>
        <Property function="Input" name="Input"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Between" value="2"/>
        </Hints>
      </PropertyGroup>
      <!-- A group stands where its first property does: take Input back from the widgets. -->
      <PropertyGroup panel_visibility="never"><Property name="Input"/></PropertyGroup>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="XYChartView"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SVEDropTableProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
