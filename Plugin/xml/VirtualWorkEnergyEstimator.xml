<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SVEDropTableProxy name="VirtualWorkEnergyEstimator" label="Virtual Work Energy Estimator"
      class="vtkSVEVirtualWorkEnergyEstimator" base_proxygroup="sve_bases"
      base_proxyname="SVEDynamicsPatchBase">
      <Documentation short_help="Pressure drops over time by virtual work (vWERP)."
        long_help="Estimates the pressure drop from the inlet to each outlet by virtual work.">
        An established estimator, to compare with. It makes no pressure field, but a table with a row for each
        frame: the drop from the inlet to each opening, and the flow rates in m^3/s (m^2/s in 2D).
      </Documentation>
      <IntVectorProperty name="NumberOfFactorizations" command="GetNumberOfFactorizations"
        number_of_elements="1" default_values="0" information_only="1" panel_visibility="never">
        <Documentation>How often the filter has found its test fields.</Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="Stress Recovery"/>
        <View type="XYChartView"/>
        <Visibility replace_input="0"/>
      </Hints>
    </SVEDropTableProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
