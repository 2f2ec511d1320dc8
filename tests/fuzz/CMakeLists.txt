file(GLOB targets CONFIGURE_DEPENDS *_fuzz.cpp)
if(NOT CORRIDOR_FUZZ)
    # Compiled with the tests, so that they keep up with the parsers.
    add_library(fuzz_sources OBJECT entry.cpp ${targets})
    target_link_libraries(fuzz_sources PRIVATE corridor_tools GDAL::GDAL)
    set_target_properties(fuzz_sources PROPERTIES UNITY_BUILD OFF) # each defines the same function
    optimise_lightly(fuzz_sources)
    target_precompile_headers(fuzz_sources REUSE_FROM corridor_cold)
    return()
endif()

add_custom_target(fuzzers)
foreach(source IN LISTS targets)
    cmake_path(GET source STEM name)
    add_executable(${name} entry.cpp ${source})
    target_link_libraries(${name} PRIVATE corridor_tools GDAL::GDAL -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
endforeach()
