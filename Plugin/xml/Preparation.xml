<!-- The filters that mend or make velocity data. Plugin/panels/write_panels.py adds the settings. -->
<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="PrepareVelocity" label="Prepare Velocity" class="vtkSVEPrepareVelocity">
      <Documentation short_help="Scales, unwraps, repairs and rearranges measured velocity.">
        Scales phase to velocity, removes its background, undoes aliasing, rejects outliers, fills holes, and swaps or negates
        components, in that order. The result, PreparedVelocity, becomes the active vector array.
      </Documentation>
      <InputProperty name="Input" type="vtkDataSet">
        <Documentation>Measured velocity. Repairs need an image or a structured grid.</Documentation>
      </InputProperty>
      <Setting name="LargestHole"><IntRangeDomain name="range" min="0"/></Setting>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>

    <SourceProxy name="FluidMask" label="Fluid Mask" class="vtkSVEFluidMask">
      <Documentation short_help="Takes a mask from a surface or another image.">
        Adds FluidFraction, the part of each voxel that lies inside a closed surface or inside a mask on
        another grid. Choose it as the estimator's Mask.
      </Documentation>
      <InputProperty name="Input" type="vtkImageData">
        <Documentation>The image with the velocity.</Documentation>
      </InputProperty>
      <InputProperty name="Source" type="vtkDataSet">
        <Documentation>A closed surface, a volume mesh, or an image with a mask.</Documentation>
      </InputProperty>
      <!-- ParaView 5.11 crashes in seeking a default without an input. -->
      <Setting name="SourceMask" input="Source"><Hints><NoDefault/></Hints></Setting>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>

    <SourceProxy name="SegmentVessel" label="Segment Vessel" class="vtkSVESegmentVessel">
      <Documentation short_help="Finds the vessel in a scan, or refines a mask of it.">
        Adds an Angiogram, and the FluidFraction of one vessel, with its wall placed to a part of a voxel and
        the same in all frames. Choose that as the estimator's Mask. VesselVelocity, the velocity that belongs
        with it, becomes the active vector array.
      </Documentation>
      <InputProperty name="Input" type="vtkImageData">
        <Documentation>The scan, free of aliasing and background phase.</Documentation>
      </InputProperty>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>

    <SourceProxy name="SnapshotStatistics" label="Snapshot Statistics" class="vtkSVESnapshotStatistics">
      <Documentation short_help="Gives the mean and covariance of velocity snapshots.">
        Turns a series of snapshots into MeanVelocity and VelocityCovariance, skipping invalid vectors. Give
        the covariance to an estimator as its Reynolds Stress, for the mean pressure of a turbulent flow.
      </Documentation>
      <Include name="flow"/>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>

    <SourceProxy name="VoxelMeasurement" label="Voxel Measurement" class="vtkSVEVoxelMeasurement">
      <Documentation short_help="Shows what a scanner would see of a velocity field.">
        Averages the velocity over voxels and adds noise. With a Mesh as second input it goes the other way,
        from a scan to the field on that mesh. The result is MeasuredVelocity.
      </Documentation>
      <Include name="flow"/>
      <InputProperty name="Mesh" type="vtkDataSet">
        <Hints><Optional/></Hints>
        <Documentation>
          Optional: a mesh of the vessel. The Input is then an image of voxel means, and the output is the
          smoothest field on the mesh that has them.
        </Documentation>
      </InputProperty>
      <Hints><ShowInMenu category="Stress Recovery"/></Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
