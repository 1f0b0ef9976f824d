# Writes `panels` in the present build folder: the proxies of xml/, completed from the library's table of settings.
file(GLOB proxies CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/../xml/*.xml")
file(GLOB rows CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/Solver/settings/*_rows.c")
list(APPEND rows "${CMAKE_CURRENT_LIST_DIR}/list_settings.c" "${PROJECT_SOURCE_DIR}/Solver/settings/tools.c")
set(lister list_settings)
if(CMAKE_CROSSCOMPILING) # It must run on this machine.
  set(lister "${CMAKE_CURRENT_BINARY_DIR}/list_settings")
  add_custom_command(OUTPUT "${lister}" DEPENDS ${rows} sve_static VERBATIM
    COMMAND cc "-I${PROJECT_SOURCE_DIR}/Solver" "-I${PROJECT_SOURCE_DIR}/Solver/include" ${rows} -o "${lister}")
elseif(NOT TARGET list_settings)
  add_executable(list_settings ${rows})
  target_include_directories(list_settings PRIVATE "${PROJECT_SOURCE_DIR}/Solver" "${PROJECT_SOURCE_DIR}/Solver/include")
  set_target_properties(list_settings PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" EXCLUDE_FROM_ALL ON)
endif()
set(panels "${CMAKE_CURRENT_BINARY_DIR}/Panels.xml")
add_custom_command(OUTPUT "${panels}" BYPRODUCTS settings.json
  COMMAND "${lister}" settings.json
  COMMAND Python3::Interpreter "${CMAKE_CURRENT_LIST_DIR}/write_panels.py" "${panels}" settings.json ${proxies}
  DEPENDS "${lister}" "${CMAKE_CURRENT_LIST_DIR}/write_panels.py" ${proxies} VERBATIM)
