include(panels/panels.cmake)

find_package(Qt5 QUIET COMPONENTS Help)
if(PARAVIEW_USE_QT AND TARGET Qt5::qhelpgenerator)
  set(pages "${CMAKE_CURRENT_BINARY_DIR}/paraview_help")
  add_custom_command(OUTPUT "${pages}/index.html"
    COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/panels/write_help.py" "${pages}" "${panels}"
    DEPENDS panels/write_help.py "${panels}" VERBATIM)
  # Replaces ParaView's writer of pages, which leaves out our own kinds of property.
  function(paraview_client_documentation)
    cmake_parse_arguments(given "" TARGET "" ${ARGN})
    add_custom_target(${given_TARGET} DEPENDS "${pages}/index.html")
  endfunction()
  set(help DOCUMENTATION_DEPENDENCIES "${pages}/index.html"
    DOCUMENTATION_TOC "<toc><section title=\"Stress Recovery\" ref=\"index.html\"/></toc>")
else()
  message(STATUS "The help inside ParaView is left out: it needs Qt 5's help tools")
  set(help XML_DOCUMENTATION OFF)
endif()

paraview_add_plugin(StressRecovery
  VERSION "${PROJECT_VERSION}"
  REQUIRED_ON_SERVER REQUIRED_ON_CLIENT
  MODULES StressRecovery::Filters StressRecovery::Views
  MODULE_FILES "${PROJECT_SOURCE_DIR}/Filters/vtk.module" "${CMAKE_CURRENT_SOURCE_DIR}/Views/vtk.module"
  SERVER_MANAGER_XML "${panels}"
  SOURCES Startup/Startup.cxx
  EXTRA_INCLUDES Startup/Startup.h
  INITIALIZERS sve::AnnounceScripts
  ${help})
target_link_libraries(StressRecovery PRIVATE VTK::PythonInterpreter VTK::vtksys ${CMAKE_DL_LIBS})

# The build folder and an install have one layout, with relative links only, so that an install can move.
set(home "${CMAKE_INSTALL_LIBDIR}/${PARAVIEW_PLUGIN_SUBDIR}/StressRecovery")

set(CMAKE_INSTALL_RPATH "$ORIGIN/../..")
vtk_module_wrap_python(MODULES StressRecovery::Filters PYTHON_PACKAGE svemodules
  MODULE_DESTINATION "${home}/python" LIBRARY_DESTINATION "${home}" INSTALL_HEADERS OFF BUILD_STATIC OFF)
# The generated wrappers all read the same headers.
set_target_properties(vtkSVEFiltersPython vtkSVEFiltersCS vtkSVEViewsCS PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

function(provide_link target destination)
  cmake_path(GET target FILENAME name)
  cmake_path(RELATIVE_PATH target BASE_DIRECTORY "${destination}")
  file(MAKE_DIRECTORY "${CMAKE_BINARY_DIR}/${destination}")
  file(CREATE_LINK "${target}" "${CMAKE_BINARY_DIR}/${destination}/${name}" SYMBOLIC)
  install(FILES "${CMAKE_BINARY_DIR}/${destination}/${name}" DESTINATION "${destination}")
endfunction()

file(MAKE_DIRECTORY "${CMAKE_BINARY_DIR}/${home}")
file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/macros" "${CMAKE_BINARY_DIR}/${home}/macros" SYMBOLIC)
install(DIRECTORY macros DESTINATION "${home}" PATTERN __pycache__ EXCLUDE)
# Under /usr, Debian's Python and ParaView look in these places by themselves.
provide_link("${home}/python/stress_recovery" lib/python3/dist-packages)
provide_link("${home}/python/svemodules" lib/python3/dist-packages)
provide_link("${home}" bin/plugins)

# ParaView installs its client-server archives, which are already linked into the plugin.
install(CODE [[
  set(archives ${CMAKE_INSTALL_MANIFEST_FILES})
  list(FILTER archives INCLUDE REGEX "/libvtkSVE[A-Za-z]*CS\\.a$")
  foreach(archive IN LISTS archives)
    file(REMOVE "$ENV{DESTDIR}${archive}")
    list(REMOVE_ITEM CMAKE_INSTALL_MANIFEST_FILES "${archive}")
  endforeach()]] COMPONENT development)
