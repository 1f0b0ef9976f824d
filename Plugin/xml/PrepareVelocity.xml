<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PrepareVelocity" label="Prepare Velocity" class="vtkSVEPrepareVelocity">
      <Documentation short_help="Scales, unwraps, repairs and rearranges measured velocity.">
        Scales phase to velocity, undoes aliasing, rejects outliers, fills holes, and swaps or negates
        components, in that order. The result, PreparedVelocity, becomes the active vector array.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection" port_index="0">
        <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
        <DataTypeDomain name="input_type"><DataType value="vtkDataSet"/></DataTypeDomain>
        <InputArrayDomain name="scalars" attribute_type="any-except-field" number_of_components="1"
          optional="1"/>
        <InputArrayDomain name="vectors" attribute_type="any-except-field" number_of_components="2,3"
          optional="1"/>
        <Documentation>
          Measured velocity. Repairs need an image or a structured grid.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Velocity" command="SetInputArrayToProcess"
        number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="0;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="vectors" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The stored velocity or phase. None finds it, as the estimators do.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Mask" command="SetInputArrayToProcess"
        number_of_elements="5"
        element_types="0 0 0 0 2" default_values_delimiter=";" default_values="1;0;0;0;None">
        <ArrayListDomain name="array_list" input_domain_name="scalars" none_string="None">
          <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          Where the fluid is. Repairs neither use nor change what lies outside.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="MaskThreshold" command="SetMaskThreshold"
        number_of_elements="1" default_values="0.5">
        <Documentation>
          Repairs work where the mask is at least this.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="InvertMask" command="SetInvertMask"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Repairs work where the mask is below the threshold.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Data">
        <Property name="Velocity"/>
        <Property name="Mask"/>
        <Property name="MaskThreshold"/>
        <Property name="InvertMask"/>
      </PropertyGroup>

      <IntVectorProperty name="NewU" command="SetNewU"
        number_of_elements="1" default_values="1">
        <EnumerationDomain name="enum">
          <Entry value="1" text="u"/>
          <Entry value="-1" text="-u"/>
          <Entry value="2" text="v"/>
          <Entry value="-2" text="-v"/>
          <Entry value="3" text="w"/>
          <Entry value="-3" text="-w"/>
        </EnumerationDomain>
        <Documentation>
          The stored component, with its sign, that becomes the first of the result.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="NewV" command="SetNewV"
        number_of_elements="1" default_values="2">
        <EnumerationDomain name="enum">
          <Entry value="1" text="u"/>
          <Entry value="-1" text="-u"/>
          <Entry value="2" text="v"/>
          <Entry value="-2" text="-v"/>
          <Entry value="3" text="w"/>
          <Entry value="-3" text="-w"/>
        </EnumerationDomain>
        <Documentation>
          The stored component, with its sign, that becomes the second of the result.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="NewW" command="SetNewW"
        number_of_elements="1" default_values="3">
        <EnumerationDomain name="enum">
          <Entry value="1" text="u"/>
          <Entry value="-1" text="-u"/>
          <Entry value="2" text="v"/>
          <Entry value="-2" text="-v"/>
          <Entry value="3" text="w"/>
          <Entry value="-3" text="-w"/>
        </EnumerationDomain>
        <Documentation>
          The stored component, with its sign, that becomes the third of the result.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ComponentAxes" command="SetComponentAxes"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Voxel"/>
          <Entry value="1" text="World"/>
        </EnumerationDomain>
        <Documentation>
          In an oblique image, the axes along which u, v and w were encoded. Choose as in the reader. Input
          and result are in world axes either way.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Components">
        <Property name="NewU"/>
        <Property name="NewV"/>
        <Property name="NewW"/>
        <Property name="ComponentAxes"/>
      </PropertyGroup>

      <DoubleVectorProperty name="VENC" command="SetVENC"
        number_of_elements="3" default_values="0 0 0">
        <Documentation>
          The velocity of a phase of pi, for each stored component, in the unit of the result. A 0 repeats
          the first.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="PhaseToVelocity" command="SetPhaseToVelocity"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          The stored values are phase: scales them by VENC.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="PhaseRange" command="SetPhaseRange"
        number_of_elements="2" default_values="-4096 4096">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="PhaseToVelocity"
            value="1"/>
        </Hints>
        <Documentation>
          The stored values that mean -VENC and +VENC, such as -4096 4096, 0 4096, or -3.14159 3.14159.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="UndoAliasing" command="SetUndoAliasing"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Adds the multiples of 2 VENC that make each component continuous. Works best with a mask.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Phase Contrast">
        <Property name="VENC"/>
        <Property name="PhaseToVelocity"/>
        <Property name="PhaseRange"/>
        <Property name="UndoAliasing"/>
      </PropertyGroup>

      <IntVectorProperty name="LargestHole" command="SetLargestHole"
        number_of_elements="1" default_values="4">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          Groups of up to this many invalid vectors are filled from their neighbours, and marked in
          VectorStatus. Larger groups are bodies or gaps, and stay NaN. 0 fills nothing.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="MendDropouts" command="SetMendDropouts"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Bridges sudden dips of the speed along the flow, and takes vectors that are exactly zero for missing
          ones, so that the fluid ends where the data does.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="MedianTest" command="SetMedianTest"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Rejects outliers by the normalised median test, before holes are filled.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="MedianThreshold" command="SetMedianThreshold"
        number_of_elements="1" default_values="2">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="MedianTest"
            value="1"/>
        </Hints>
        <Documentation>
          A vector is an outlier if its distance from its neighbours' median is more than this many times
          their own.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MedianNoise" command="SetMedianNoise"
        number_of_elements="1" default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="MedianTest"
            value="1"/>
        </Hints>
        <Documentation>
          Scatter that is taken as noise, in the unit of the result. 0 takes 2% of the speed that nine
          vectors in ten stay below.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Repair">
        <Property name="LargestHole"/>
        <Property name="MendDropouts"/>
        <Property name="MedianTest"/>
        <Property name="MedianThreshold"/>
        <Property name="MedianNoise"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
