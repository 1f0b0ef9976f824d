<?xml version="1.0"?>
<!-- After an estimator in mmHg a panel shows mmHg, follows the estimator, and keeps a Pa that the user picks. -->
<!DOCTYPE pqevents [
  <!ENTITY panel "pqClientMainWindow/propertiesDock/propertiesPanel">
  <!ENTITY unit "&panel;/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents/PropertiesFrame/ProxyPanel/PressureUnit/ComboBox">
  <!ENTITY apply '<pqevent object="&panel;/Accept" command="activate" arguments=""/>'>
  <!ENTITY browser "pqClientMainWindow/pipelineBrowserDock/pipelineBrowser">
  <!ENTITY estimator '<pqevent object="&browser;" command="currentChanged" arguments="/0/0/0|0"/>'>
  <!ENTITY wall '<pqevent object="&browser;" command="currentChanged" arguments="/0/0/0/0|0"/>'>
  <!ENTITY filters "pqClientMainWindow/menubar/menuFilters/Stress Recovery">
]>
<pqevents>
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menuSources"/>
  <pqevent object="pqClientMainWindow/menubar/menuSources/Stress Recovery" command="activate" arguments="ReferenceFlow"/>
  &apply;
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menuFilters"/>
  <pqevent object="&filters;" command="activate" arguments="StressVelocityEstimator"/>
  <pqevent object="&unit;" command="activated" arguments="mmHg"/>
  &apply;
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menuFilters"/>
  <pqevent object="&filters;" command="activate" arguments="WallShearStress"/>
  <pqcheck object="&unit;" property="currentText" arguments="mmHg"/>
  &apply; &estimator;
  <pqevent object="&unit;" command="activated" arguments="kPa"/>
  &apply; &wall;
  <pqcheck object="&unit;" property="currentText" arguments="kPa"/>
  <pqevent object="&unit;" command="activated" arguments="Pa"/>
  &apply;
  <pqcheck object="&unit;" property="currentText" arguments="Pa"/>
  <pqevent object="pqClientMainWindow/menubar" command="activate" arguments="menu_Edit"/>
  <pqevent object="pqClientMainWindow/menubar/menu_Edit" command="activate" arguments="actionEditUndo"/>
  <pqcheck object="&unit;" property="currentText" arguments="kPa"/>
</pqevents>
