find_package(GTest REQUIRED)
include(GoogleTest)
set(CORRIDOR_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with pytest, GDAL, SciPy and Shapely")

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS support/*.cpp *_test.cpp)
add_executable(corridor_tests ${unit_sources})
set_target_properties(corridor_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(corridor_tests PRIVATE .)
compile_by_folder(corridor_tests)
optimise_lightly(corridor_tests)
precompile_headers(corridor_tests <gtest/gtest.h>)
target_link_libraries(corridor_tests PRIVATE corridor_tools corridor_report GDAL::GDAL hwy::hwy GTest::gtest_main)
gtest_discover_tests(corridor_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES LABELS unit)

file(GLOB tool_tests CONFIGURE_DEPENDS tools/test_*.py)
foreach(source IN LISTS tool_tests)
    cmake_path(GET source STEM name)
    add_test(NAME ${name} COMMAND ${CORRIDOR_PYTHON} -B -m pytest -q -rs ${source})
    # A file in which every test was skipped is reported as skipped.
    set_tests_properties(${name} PROPERTIES LABELS tools
        ENVIRONMENT "CORRIDOR_BUILD=${PROJECT_BINARY_DIR}"
        SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
endforeach()

# On a first run CTest does not know which take long, and would leave a core idle at the end.
set_tests_properties(test_manual test_published test_shape test_alignments test_report
    PROPERTIES COST 60)
