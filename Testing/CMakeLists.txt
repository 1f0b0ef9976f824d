add_subdirectory(Core)
if(SVE_BUILD_PLUGIN)
  add_subdirectory(Python)
endif()
