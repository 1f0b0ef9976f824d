<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SnapshotStatistics" label="Snapshot Statistics"
      class="vtkSVESnapshotStatistics" base_proxygroup="sve_bases" base_proxyname="SVEFlowBase">
      <Documentation short_help="Gives the mean and covariance of velocity snapshots.">
        Turns a series of snapshots into MeanVelocity and VelocityCovariance, skipping invalid vectors. Give
        the covariance to an estimator as its Reynolds Stress, for the mean pressure of a turbulent flow.
      </Documentation>

      <IntVectorProperty name="MinimumSnapshots" command="SetMinimumSnapshots"
        number_of_elements="1" default_values="2">
        <Documentation>
          A place with fewer valid vectors gets NaN, and is not fluid.
        </Documentation>
      </IntVectorProperty>
      <PropertyGroup label="Statistics">
        <Property name="MinimumSnapshots"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Stress Recovery"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
