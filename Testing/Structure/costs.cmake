# Read by CTest: the longest tests start first, so that no core idles at the end. Those that take every core lead.
set_tests_properties(parallel.gathering.2 parallel.estimator.2 parallel.estimator.3 PROPERTIES COST 1000)
set_tests_properties(python.walkthroughs python.accuracy install.package core.series PROPERTIES COST 80)
set_tests_properties(install.clone python.input_kinds gui.apply_estimator core.stress_system core.baselines
  package.dicom PROPERTIES COST 30)
set_tests_properties(gui.apply_to_scan gui.fluid_surface gui.follow_record compatibility.saved_state core.wall
  core.text_files PROPERTIES COST 15)
