<!-- The filters that take an estimate further. Plugin/panels/write_panels.py adds the settings. -->
<ServerManagerConfiguration>
  <Part name="openings">
    <InputProperty name="LabelledSurface" type="vtkDataSet" null_on_empty="1">
      <Hints><Optional/></Hints>
      <Documentation>
        A surface whose labels divide the boundary, in place of the flow. Set it with Change Input.
      </Documentation>
    </InputProperty>
    <Setting name="InletPoint">
      <BoundsDomain name="range" mode="normal" default_mode="mid">
        <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
      </BoundsDomain>
    </Setting>
    <PropertyGroup label="Inlet Point" panel_widget="InteractiveHandle">
      <Property function="WorldPosition" name="InletPoint"/>
      <Property function="Input" name="Input"/>
    </PropertyGroup>
  </Part>

  <ProxyGroup name="filters">
    <SourceProxy name="BoundaryPatches" label="Boundary Patches" class="vtkSVEBoundaryPatches">
      <Documentation short_help="Find the inlet, outlets and walls.">
        The fluid's surface, divided by the flow over all frames. PatchId is 0 on walls, 1 on the inlet,
        and 2 and up on the other openings by falling flow.
      </Documentation>
      <Include name="flow"/>
      <Include name="openings"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>

    <SVEDropTableProxy name="PressureDrop" label="Pressure Drop" class="vtkSVEPressureDrop">
      <Documentation short_help="Pressure drops and flow rates over time.">
        A table with a row for each frame: the drop in mean pressure from the inlet to each opening, or
        between two planes or spheres, and the flow rates in m^3/s (m^2/s in 2D).
      </Documentation>
      <Include name="flow"/>
      <Include name="openings"/>
      <Setting name="FirstOrigin">
        <SVEInnerPointDomain name="range" along="0.25">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
      </Setting>
      <Setting name="SecondOrigin">
        <SVEInnerPointDomain name="range" along="0.75">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
      </Setting>
      <Setting name="FirstCenter">
        <SVEInnerPointDomain name="range" along="0.25">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
      </Setting>
      <Setting name="SecondCenter">
        <SVEInnerPointDomain name="range" along="0.75">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
      </Setting>
      <Setting name="FirstRadius">
        <BoundsDomain name="range" mode="scaled_extent" scale_factor="0.05" default_mode="max">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </BoundsDomain>
      </Setting>
      <Setting name="SecondRadius">
        <BoundsDomain name="range" mode="scaled_extent" scale_factor="0.05" default_mode="max">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </BoundsDomain>
      </Setting>
      <PropertyGroup label="First Plane" panel_widget="InteractivePlane">
        <Property function="Origin" name="FirstOrigin"/>
        <Property function="Normal" name="FirstNormal"/>
        <Property function="Input" name="Input"/>
      </PropertyGroup>
      <PropertyGroup label="Second Plane" panel_widget="InteractivePlane">
        <Property function="Origin" name="SecondOrigin"/>
        <Property function="Normal" name="SecondNormal"/>
        <Property function="Input" name="Input"/>
      </PropertyGroup>
      <PropertyGroup label="First Sphere" panel_widget="InteractiveSphere">
        <Property function="Center" name="FirstCenter"/>
        <Property function="Radius" name="FirstRadius"/>
        <Property function="Input" name="Input"/>
      </PropertyGroup>
      <PropertyGroup label="Second Sphere" panel_widget="InteractiveSphere">
        <Property function="Center" name="SecondCenter"/>
        <Property function="Radius" name="SecondRadius"/>
        <Property function="Input" name="Input"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="XYChartView"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SVEDropTableProxy>

    <SourceProxy name="SurfaceLoads" label="Surface Loads" class="vtkSVESurfaceLoads">
      <Documentation short_help="Force and moment on each body.">
        A table with a row for each frame and connected wall, smallest wall first: the force in N and the
        moment in N m (per metre of depth in 2D), with their pressure and viscous parts.
      </Documentation>
      <Include name="flow"/>
      <Include name="openings"/>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="SpreadSheetView"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SourceProxy>

    <SVEBoxTableProxy name="ControlVolumeLoads" label="Control Volume Loads" class="vtkSVEControlVolumeLoads">
      <Documentation short_help="Force and moment on what a box holds.">
        A table with a row for each frame: the force in N and the moment in N m (per metre of depth in 2D), from
        the balance of momentum on a box round the body. It bridges a shadow that crosses the box.
      </Documentation>
      <Include name="flow"/>
      <DoubleVectorProperty name="BoxCorner" number_of_elements="3" default_values="0 0 0">
        <Documentation>The lower corner of Bounds, for the widget.</Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="BoxLength" number_of_elements="3" default_values="0 0 0">
        <Documentation>The edges of Bounds, for the widget.</Documentation>
      </DoubleVectorProperty>
      <Setting name="Bounds" panel_visibility="never">
        <SVEInnerPointDomain name="range" along="0.1">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </SVEInnerPointDomain>
      </Setting>
      <!-- With an Input here, the widget would take the two as a transform of the data's bounds. -->
      <PropertyGroup label="Box" panel_widget="InteractiveBox">
        <Property function="Position" name="BoxCorner"/>
        <Property function="Scale" name="BoxLength"/>
      </PropertyGroup>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="XYChartView"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SVEBoxTableProxy>

    <SourceProxy name="WallShearStress" label="Wall Shear Stress" class="vtkSVEWallShearStress">
      <Documentation short_help="Wall shear stress and its time averages."
        long_help="Finds the wall of the fluid, the shear stress on it, and TAWSS, OSI, RRT and ECAP.">
        Fits the velocity near the wall, with no slip. On an image the wall is a smooth surface made from the
        mask. Inlets and outlets are left out. WallShearStress is the fluid's pull on the wall; TAWSS, OSI,
        RRT and ECAP average it over all frames.
      </Documentation>
      <Include name="flow"/>
      <InputProperty name="WallSurface" type="vtkDataSet" label="Wall Surface" null_on_empty="1">
        <Hints><Optional/></Hints>
        <Documentation>
          Optional: the wall as a surface, or in 2D as a curve, in the coordinates of the velocity data.
        </Documentation>
      </InputProperty>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>

    <SourceProxy name="CenterLine" label="Center Line" class="vtkSVECenterLine">
      <Documentation short_help="The centre line of a vessel, with its branches.">
        Smooth lines along the net flow, with the Radius, the Distance from the inlet and the Branch.
      </Documentation>
      <Include name="flow"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>

    <SourceProxy name="VesselSections" label="Vessel Sections" class="vtkSVEVesselSections">
      <Documentation short_help="Flow, pressure and wall shear in sections across a vessel.">
        Planes at right angles to the centre line, at named points or evenly spaced. Curves has their flows
        and pressures over time, Summary their areas, volumes and peaks, and Profile the pressure along the
        whole line.
      </Documentation>
      <Include name="flow"/>
      <OutputPort name="Planes" index="0"/>
      <OutputPort name="Curves" index="1"/>
      <OutputPort name="Summary" index="2"/>
      <OutputPort name="Profile" index="3"/>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="None" port="1"/>
        <View type="SpreadSheetView" port="2"/>
        <View type="None" port="3"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="CompareFields" label="Compare Fields" class="vtkSVECompareFields">
      <Documentation short_help="Gives the difference of two fields, and its norms.">
        Interpolates the reference to the input, and gives their Difference and a table of its volume-weighted
        norms, with the pressure level removed in each connected region.
      </Documentation>
      <InputProperty name="Input" type="vtkDataSet">
        <Documentation>The data to judge. The comparison is made on its mesh.</Documentation>
      </InputProperty>
      <InputProperty name="Reference" type="vtkDataSet">
        <Documentation>
          The truth, on any mesh, in the same length unit. It may be the Input itself.
        </Documentation>
      </InputProperty>
      <!-- ParaView 5.11 crashes in seeking a default without an input. -->
      <Setting name="Field"><Hints><NoDefault/></Hints></Setting>
      <Setting name="ReferenceField" input="Reference"><Hints><NoDefault/></Hints></Setting>
      <OutputPort name="Difference" index="0"/>
      <OutputPort name="Norms" index="1"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
