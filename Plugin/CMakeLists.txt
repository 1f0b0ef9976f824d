file(GLOB proxies CONFIGURE_DEPENDS xml/*.xml)
paraview_add_plugin(StressRecovery
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_SERVER
  MODULES StressRecovery::Filters
  MODULE_FILES "${PROJECT_SOURCE_DIR}/Filters/vtk.module"
  SERVER_MANAGER_XML ${proxies}
  XML_DOCUMENTATION OFF)
