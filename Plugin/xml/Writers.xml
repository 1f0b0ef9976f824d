<!-- The formats of Readers/writers/export, for File > Save Data. -->
<ServerManagerConfiguration>
  <Part name="export">
    <InputProperty name="Input" command="SetInputConnection" panel_visibility="never">
      <ProxyGroupDomain name="groups"><Group name="sources"/><Group name="filters"/></ProxyGroupDomain>
      <DataTypeDomain name="input_type">
        <DataType value="vtkDataSet"/>
        <DataType value="vtkTable"/>
      </DataTypeDomain>
    </InputProperty>
    <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" panel_visibility="never">
      <Documentation>Its ending chooses the format.</Documentation>
    </StringVectorProperty>
    <IntVectorProperty name="AllFrames" command="SetAllFrames" number_of_elements="1" default_values="1">
      <BooleanDomain name="bool"/>
      <Documentation>All frames go into the one file. Off writes only the frame that is shown.</Documentation>
    </IntVectorProperty>
  </Part>

  <ProxyGroup name="writers">
    <WriterProxy name="FlowCSVWriter" class="vtkSVEWriter">
      <Include name="export"/>
      <Hints><WriterFactory extensions="ucsv" file_description="CSV with Units"/></Hints>
    </WriterProxy>
    <WriterProxy name="FlowTecplotWriter" class="vtkSVEWriter">
      <Include name="export"/>
      <Hints><WriterFactory extensions="dat tec" file_description="Tecplot ASCII with Units"/></Hints>
    </WriterProxy>
    <WriterProxy name="FlowMATLABWriter" class="vtkSVEWriter">
      <Include name="export"/>
      <Hints><WriterFactory extensions="mat" file_description="MATLAB with Units"/></Hints>
    </WriterProxy>
    <WriterProxy name="FlowNetCDFWriter" class="vtkSVEWriter">
      <Include name="export"/>
      <Hints><WriterFactory extensions="nc" file_description="NetCDF with Units"/></Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
