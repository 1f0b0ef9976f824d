<?xml version="1.0"?>
<!-- With velocity data open: pick the estimator from the menu, apply it, see the pressure, and run the macro. -->
<pqevents>
  <pqevent object="pqClientMainWindow/propertiesDock/propertiesPanel/Accept" command="activate" arguments=""/>
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menuFilters"/>
  <pqevent object="pqClientMainWindow/menubar/menuFilters/Stress Recovery" command="activate"
    arguments="StressVelocityEstimator"/>
  <pqevent object="pqClientMainWindow/propertiesDock/propertiesPanel/Accept" command="activate" arguments=""/>
  <pqcheck object="pqClientMainWindow/variableToolbar/displayColor/Variables" property="currentText"
    arguments="RecoveredPressure"/>
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menu_Macros"/>
  <pqevent object="pqClientMainWindow/menubar/menu_Macros" command="activate" arguments="Stress Recovery QA"/>
</pqevents>
