<!-- The readers and sources. Plugin/panels/write_panels.py adds the settings. -->
<ServerManagerConfiguration>
  <Part name="times">
    <DoubleVectorProperty name="TimestepValues" repeatable="1" information_only="1">
      <TimeStepsInformationHelper/>
      <Documentation>The times of the frames.</Documentation>
    </DoubleVectorProperty>
  </Part>
  <Part name="files">
    <StringVectorProperty name="FileName" command="AddFileName" clean_command="RemoveAllFileNames"
      repeat_command="1" number_of_elements="0" animateable="0" panel_visibility="never">
      <FileListDomain name="files"/>
      <Documentation>One file, or the files of a series.</Documentation>
    </StringVectorProperty>
  </Part>

  <Part name="file or files">
    <SVEFileNameProperty name="FileName" command="AddFileName" clean_command="RemoveAllFileNames"
      repeat_command="1" number_of_elements="0" animateable="0" panel_visibility="never" si_class="vtkSIStringVectorProperty">
      <FileListDomain name="files"/>
      <Documentation>One file, or the files of a series.</Documentation>
    </SVEFileNameProperty>
  </Part>

  <ProxyGroup name="sources">
    <SourceProxy name="PIVReader" label="PIV Reader" class="vtkSVEPIVReader">
      <Documentation short_help="Reads the text exports of PIV programs.">
        Reads vector fields from TSI Insight, DaVis, OpenPIV, PIVlab, Dantec, Tecplot and plain columns, in
        m and m/s where the file states its units.
      </Documentation>
      <Include name="times"/>
      <Include name="files"/>
      <Setting name="LargestHole"><IntRangeDomain name="range" min="0"/></Setting>
      <Hints>
        <ReaderFactory extensions="vec v3d txt dat csv tsv raw xy VEC V3D TXT DAT CSV" file_description="PIV Vector Files"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="FlowDICOMReader" label="Flow DICOM Reader" class="vtkSVEDICOMReader">
      <Documentation short_help="Reads a 4D-flow scan from DICOM.">
        Reads Velocity and Magnitude from a scanner's folder, given that or any file in it, in m, m/s and s and
        in the patient's axes (LPS).
      </Documentation>
      <Include name="times"/>
      <Include name="files"/>
      <Hints>
        <!-- DICOM files have any names. In choosing a reader ^ matches all, but in the dialog it lists none. -->
        <ReaderFactory extensions="dcm DCM ima IMA" filename_patterns="DICOMDIR IM_* ^" file_description="DICOM Flow Scans"/>
        <ReaderFactory filename_patterns="DICOM" is_directory="1" file_description="DICOM Flow Folders"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="FlowNIfTIReader" label="Flow NIfTI Reader" class="vtkSVENIfTIReader">
      <Documentation short_help="Reads 4D-flow MRI from NIfTI.">
        Reads velocity from a vector file or from one file for each component, in m, m/s and s and in world
        axes. A scalar file alone, such as a mask, gives the array Values.
      </Documentation>
      <Include name="times"/>
      <Include name="file or files"/>
      <Hints><ReaderFactory extensions="nii nii.gz hdr hdr.gz img img.gz" file_description="NIfTI Flow Images"/></Hints>
    </SourceProxy>

    <SourceProxy name="FlowHDF5Reader" label="Flow HDF5 Reader" class="vtkSVEHDF5Reader">
      <Documentation short_help="Reads 4D-flow MRI from HDF5.">
        Reads the data sets u, v, w and mask, of shape (t, x, y, z), and the voxel size dx. The output is in
        m and m/s.
      </Documentation>
      <Include name="times"/>
      <Include name="file or files"/>
      <Hints><ReaderFactory extensions="h5 hdf5" file_description="HDF5 Flow Images"/></Hints>
    </SourceProxy>

    <SourceProxy name="FlowNRRDReader" label="Flow NRRD Reader" class="vtkSVENRRDReader">
      <Documentation short_help="Reads 4D-flow MRI and segmentations from NRRD.">
        Reads velocity, a sequence or a segmentation as 3D Slicer and ITK write them, in m, m/s and s and in
        world axes.
      </Documentation>
      <Include name="times"/>
      <Include name="files"/>
      <Hints><ReaderFactory extensions="nrrd nhdr" file_description="NRRD Flow Images"/></Hints>
    </SourceProxy>

    <SourceProxy name="FlowMATLABReader" label="Flow MATLAB Reader" class="vtkSVEMATLABReader">
      <Documentation short_help="Reads velocity on a grid from MATLAB's files.">
        Reads the arrays x, y, u and v, and perhaps z, w and t, or the export of PIVlab, in m, m/s and s where
        the file states its units.
      </Documentation>
      <Include name="times"/>
      <Include name="files"/>
      <Hints><ReaderFactory extensions="mat" file_description="MATLAB Flow Files"/></Hints>
    </SourceProxy>

    <SourceProxy name="FlowNetCDFReader" label="Flow NetCDF Reader" class="vtkSVENetCDFReader">
      <Documentation short_help="Reads velocity on a grid from NetCDF.">
        Reads the variables u, v and perhaps w on Cartesian coordinates, in m, m/s and s by the units of the CF
        conventions.
      </Documentation>
      <Include name="times"/>
      <Include name="files"/>
      <Hints><ReaderFactory extensions="nc nc4 cdf" file_description="NetCDF Flow Files"/></Hints>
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
