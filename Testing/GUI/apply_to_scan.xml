<?xml version="1.0"?>
<!-- With a 3D scan open: each estimator, at its first Apply, shows the fluid coloured by the pressure. -->
<pqevents>
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menuFilters"/>
  <pqevent object="pqClientMainWindow/menubar/menuFilters/Stress Recovery" command="activate"
    arguments="StressVelocityEstimator"/>
  <pqevent object="pqClientMainWindow/propertiesDock/propertiesPanel/Accept" command="activate" arguments=""/>
  <pqcheck object="pqClientMainWindow/variableToolbar/displayColor/Variables" property="currentText"
    arguments="RecoveredPressure"/>
  <pqcheck object="pqClientMainWindow/representationToolbar/displayRepresentation/comboBox"
    property="currentText" arguments="Fluid Surface"/>

  <pqevent object="pqClientMainWindow/propertiesDock/propertiesPanel/Delete" command="activate" arguments=""/>
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menuFilters"/>
  <pqevent object="pqClientMainWindow/menubar/menuFilters/Stress Recovery" command="activate"
    arguments="PressurePoissonEstimator"/>
  <pqevent object="pqClientMainWindow/propertiesDock/propertiesPanel/Accept" command="activate" arguments=""/>
  <pqcheck object="pqClientMainWindow/variableToolbar/displayColor/Variables" property="currentText"
    arguments="RecoveredPressure"/>
  <pqcheck object="pqClientMainWindow/representationToolbar/displayRepresentation/comboBox"
    property="currentText" arguments="Fluid Surface"/>

  <pqevent object="pqClientMainWindow/propertiesDock/propertiesPanel/Delete" command="activate" arguments=""/>
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menuFilters"/>
  <pqevent object="pqClientMainWindow/menubar/menuFilters/Stress Recovery" command="activate"
    arguments="StokesEstimator"/>
  <pqevent object="pqClientMainWindow/propertiesDock/propertiesPanel/Accept" command="activate" arguments=""/>
  <pqcheck object="pqClientMainWindow/variableToolbar/displayColor/Variables" property="currentText"
    arguments="RecoveredPressure"/>
  <pqcheck object="pqClientMainWindow/representationToolbar/displayRepresentation/comboBox"
    property="currentText" arguments="Fluid Surface"/>
</pqevents>
