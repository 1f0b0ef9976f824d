<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="PIVReader" label="PIV Reader" class="vtkSVEPIVReader">
      <Documentation short_help="Reads the text exports of PIV programs.">
        Reads vector fields from TSI Insight, DaVis, OpenPIV, PIVlab, Dantec, Tecplot and plain columns, in
        m and m/s where the file states its units.
      </Documentation>
      <StringVectorProperty name="FileName" command="AddFileName" clean_command="RemoveAllFileNames"
        repeat_command="1" number_of_elements="0" animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>One file, or the frames of a series in order.</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
        <TimeStepsInformationHelper/>
        <Documentation>The times of the frames.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="WholeSeries" command="SetWholeSeries"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Reads all files in the folder whose names differ from the first only in their numbers. For series
          that the file dialog does not group.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="FrameInterval" command="SetFrameInterval"
        number_of_elements="1" default_values="0">
        <Documentation>
          The time from one file to the next, in s; not the pulse gap. 0 uses the time stamps of the files,
          or else counts 0, 1, 2.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Series">
        <Property name="WholeSeries"/>
        <Property name="FrameInterval"/>
      </PropertyGroup>

      <IntVectorProperty name="LengthUnit" command="SetLengthUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="From File"/>
          <Entry value="1" text="m"/>
          <Entry value="2" text="cm"/>
          <Entry value="3" text="mm"/>
          <Entry value="4" text="um"/>
          <Entry value="5" text="px"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the positions in the file, if it states none or a wrong one.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="VelocityUnit" command="SetVelocityUnit"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="From File"/>
          <Entry value="1" text="m/s"/>
          <Entry value="2" text="cm/s"/>
          <Entry value="3" text="mm/s"/>
          <Entry value="4" text="um/s"/>
          <Entry value="5" text="px/s"/>
          <Entry value="6" text="px/frame"/>
        </EnumerationDomain>
        <Documentation>
          The unit of the vectors in the file, if it states none or a wrong one.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="PixelSize" command="SetPixelSize"
        number_of_elements="1" default_values="0">
        <Documentation>
          Metres per pixel. A file with no units is then taken to be in pixels. 0 uses the file's scale.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="PulseGap" command="SetPulseGap"
        number_of_elements="1" default_values="0">
        <Documentation>
          The time between the two images of a pair, in s, for vectors that are shifts. 0 uses the file's.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="FlipY" command="SetFlipY"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Negates y, and nothing else. To mirror the whole flow, turn on Flip V as well.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="FlipV" command="SetFlipV"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Negates v, for files whose v points against their y.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Units and Axes">
        <Property name="LengthUnit"/>
        <Property name="VelocityUnit"/>
        <Property name="PixelSize"/>
        <Property name="PulseGap"/>
        <Property name="FlipY"/>
        <Property name="FlipV"/>
      </PropertyGroup>

      <IntVectorProperty name="LargestHole" command="SetLargestHole"
        number_of_elements="1" default_values="4">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          Groups of up to this many invalid vectors are filled from their neighbours, and marked in
          VectorStatus. Larger groups are bodies or gaps, and stay NaN. 0 fills nothing.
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
          Scatter that is taken as noise, in the unit of the output. 0 takes 2% of the speed that nine
          vectors in ten stay below.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Repair">
        <Property name="LargestHole"/>
        <Property name="MedianTest"/>
        <Property name="MedianThreshold"/>
        <Property name="MedianNoise"/>
      </PropertyGroup>

      <StringVectorProperty name="XColumn" command="SetXColumn"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          The column with x: its name, its number counted from 1, or none. Empty finds it.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="YColumn" command="SetYColumn"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          The column with y: its name, its number counted from 1, or none. Empty finds it.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ZColumn" command="SetZColumn"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          The column with z: its name, its number counted from 1, or none. Empty finds it.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="UColumn" command="SetUColumn"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          The column with u: its name, its number counted from 1, or none. Empty finds it.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="VColumn" command="SetVColumn"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          The column with v: its name, its number counted from 1, or none. Empty finds it.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="WColumn" command="SetWColumn"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          The column with w: its name, its number counted from 1, or none. Empty finds it.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="FlagColumn" command="SetFlagColumn"
        number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>
          The column with the flag for invalid vectors: its name, its number counted from 1, or none. Empty
          finds it.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="FlagMeaning" command="SetFlagMeaning"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Zero Is Valid"/>
          <Entry value="2" text="Non-Zero Is Valid"/>
          <Entry value="3" text="Positive Is Valid"/>
        </EnumerationDomain>
        <Documentation>
          How to read the flag column. Automatic goes by its name.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ZeroVectors" command="SetZeroVectors"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Valid"/>
          <Entry value="2" text="Invalid"/>
        </EnumerationDomain>
        <Documentation>
          Whether a vector with all components 0 is data. Automatic: yes, except in DaVis's own text format.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="ScatteredPoints" command="SetScatteredPoints"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Reads the valid rows as loose points, for particle tracks. Triangulate or grid them before an
          estimator.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Columns">
        <Property name="XColumn"/>
        <Property name="YColumn"/>
        <Property name="ZColumn"/>
        <Property name="UColumn"/>
        <Property name="VColumn"/>
        <Property name="WColumn"/>
        <Property name="FlagColumn"/>
        <Property name="FlagMeaning"/>
        <Property name="ZeroVectors"/>
        <Property name="ScatteredPoints"/>
      </PropertyGroup>

      <Hints>
        <ReaderFactory extensions="vec v3d txt dat csv tsv VEC V3D TXT DAT CSV" file_description="PIV Vector Files"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
