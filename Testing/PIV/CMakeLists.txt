# The PIV parser needs no VTK, so it is fuzzed without ParaView, and under the sanitizers.
file(GLOB parser CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/Filters/PIV/*.cxx")
add_executable(fuzz_piv fuzz_piv.cxx ${parser})
target_include_directories(fuzz_piv PRIVATE "${PROJECT_SOURCE_DIR}/Filters")
target_compile_definitions(fuzz_piv PRIVATE _GLIBCXX_ASSERTIONS)
target_compile_options(fuzz_piv PRIVATE ${SVE_WARNINGS})
target_link_libraries(fuzz_piv PRIVATE sve_static)
add_test(NAME piv.fuzz COMMAND fuzz_piv 4000)
