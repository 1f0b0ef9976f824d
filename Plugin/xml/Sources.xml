<!-- The readers and sources. Plugin/panels/write_panels.py adds the settings. -->
<ServerManagerConfiguration>
  <Part name="times">
    <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
      <TimeStepsInformationHelper/>
      <Documentation>The times of the frames.</Documentation>
    </DoubleVectorProperty>
  </Part>

  <ProxyGroup name="sources">
    <SourceProxy name="PIVReader" label="PIV Reader" class="vtkSVEPIVReader">
      <Documentation short_help="Reads the text exports of PIV programs.">
        Reads vector fields from TSI Insight, DaVis, OpenPIV, PIVlab, Dantec, Tecplot and plain columns, in
        m and m/s where the file states its units.
      </Documentation>
      <Include name="times"/>
      <StringVectorProperty name="FileName" command="AddFileName" clean_command="RemoveAllFileNames"
        repeat_command="1" number_of_elements="0" animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>One file, or the frames of a series in order.</Documentation>
      </StringVectorProperty>
      <Setting name="LargestHole"><IntRangeDomain name="range" min="0"/></Setting>
      <Hints>
        <ReaderFactory extensions="vec v3d txt dat csv tsv raw xy VEC V3D TXT DAT CSV" file_description="PIV Vector Files"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="FlowNIfTIReader" label="Flow NIfTI Reader" class="vtkSVENIfTIReader">
      <Documentation short_help="Reads 4D-flow MRI from NIfTI.">
        Reads velocity from a vector file or from one file for each component, in m, m/s and s and in world
        axes. A scalar file alone, such as a mask, gives the array Values.
      </Documentation>
      <Include name="times"/>
      <StringVectorProperty name="FileName" command="SetFileName"
        number_of_elements="1" default_values="" animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>A vector file, the first component, or a scalar image.</Documentation>
      </StringVectorProperty>
      <Hints><ReaderFactory extensions="nii nii.gz" file_description="NIfTI Flow Images"/></Hints>
    </SourceProxy>

    <SourceProxy name="FlowHDF5Reader" label="Flow HDF5 Reader" class="vtkSVEHDF5Reader">
      <Documentation short_help="Reads 4D-flow MRI from HDF5.">
        Reads the data sets u, v, w and mask, of shape (t, x, y, z), and the voxel size dx. The output is in
        m and m/s.
      </Documentation>
      <Include name="times"/>
      <StringVectorProperty name="FileName" command="SetFileName"
        number_of_elements="1" default_values="" animateable="0" panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The HDF5 file.</Documentation>
      </StringVectorProperty>
      <Hints><ReaderFactory extensions="h5 hdf5" file_description="HDF5 Flow Images"/></Hints>
    </SourceProxy>

    <SourceProxy name="ReferenceFlow" label="Reference Flow" class="vtkSVEReferenceFlow">
      <Documentation short_help="A flow with its exact pressure and stress.">
        Gives Velocity with ExactPressure and ExactStress, in SI, as an image or a mesh. The default fluid is
        that of the estimators. The Stokes flow also needs its BodyForce.
      </Documentation>
      <Include name="times"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
