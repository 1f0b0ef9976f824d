# Reading VTK's headers takes longer than compiling a file of ours, so the files are joined into a few units,
# for the compiler and for clang-tidy. File-local names must therefore be unique within a unit.
# A file with compile options of its own stays by itself.
vtk_module_get_property(StressRecovery::Filters PROPERTY NAME VARIABLE module_target)
set_target_properties(${module_target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(RELATIVE_PATH source OUTPUT_VARIABLE name)
  if(name MATCHES "^vtkSVE")
    set(unit Classes)
  elseif(name MATCHES "^Parallel/")
    set(unit Parallel)
  else()
    set(unit Convert)
  endif()
  # Clang's analyser enters included .cxx files only if the unit's name holds "UnifiedSource".
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP UnifiedSource${unit})
endforeach()
