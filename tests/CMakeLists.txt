find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(corridor_support OBJECT ${support_sources})
target_include_directories(corridor_support PUBLIC .)
target_link_libraries(corridor_support PUBLIC corridor_tools corridor_report GDAL::GDAL hwy::hwy GTest::gtest)
precompile_headers(corridor_support <gtest/gtest.h>)

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS *_test.cpp)
add_executable(corridor_tests ${unit_sources})
target_link_libraries(corridor_tests PRIVATE GTest::gtest_main)
add_executable(write_draws ${CMAKE_CURRENT_SOURCE_DIR}/draws/write_draws.cpp)
foreach(program corridor_tests write_draws)
    set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${program} PRIVATE corridor_support)
    target_precompile_headers(${program} REUSE_FROM corridor_support)
endforeach()
foreach(target corridor_support corridor_tests write_draws)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF) # to share one header
    compile_by_folder(${target})
    optimise_lightly(${target})
endforeach()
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
    test_python_draws test_python_example
    PROPERTIES COST 60)
