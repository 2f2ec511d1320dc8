file(GLOB targets CONFIGURE_DEPENDS *_fuzz.cpp)
if(NOT CORRIDOR_FUZZ)
    # Compiled with the tests, so that they keep up with the parsers.
    add_library(fuzz_sources OBJECT entry.cpp ${targets})
    target_link_libraries(fuzz_sources PRIVATE corridor_internal GDAL::GDAL)
    return()
endif()

# Only the parsers are instrumented, which builds in a fraction of the whole library's time.
set(parsers base/context base/memory base/parse io/gdal/dataset io/gdal/file_length io/gdal/gdal
            io/gdal/text io/raster/text_grid io/table/numerals io/table/ods io/table/records
            io/table/table io/table/workbook io/table/xlsx_markup io/table/xml
            cost/grid_request cost/rule cost/source_path cost/value_set)
list(TRANSFORM parsers REPLACE ".+" "${PROJECT_SOURCE_DIR}/libcorridor/src/\\0.cpp")
add_library(fuzzed_parsers STATIC ${parsers})
target_include_directories(fuzzed_parsers
    PUBLIC ${PROJECT_SOURCE_DIR}/libcorridor/src ${PROJECT_SOURCE_DIR}/libcorridor/include)
target_link_libraries(fuzzed_parsers PUBLIC EXPAT::EXPAT fmt::fmt GDAL::GDAL)

add_custom_target(fuzzers)
foreach(source IN LISTS targets)
    cmake_path(GET source STEM name)
    add_executable(${name} entry.cpp ${source})
    target_link_libraries(${name} PRIVATE fuzzed_parsers -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
endforeach()
