# The map, the page and the sheets are a library of their own, so that only the programs that draw
# load Cairo.
find_package(PkgConfig REQUIRED)
pkg_check_modules(CAIRO REQUIRED IMPORTED_TARGET cairo)
include(${CMAKE_CURRENT_LIST_DIR}/leaflet.cmake)

function(read_assets variable)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
    foreach(path IN LISTS ARGN)
        file(READ ${path} text)
        string(REGEX REPLACE "/[/*]# sourceMappingURL=[^\n]*" "" text "${text}")
        string(APPEND all "${text}\n")
    endforeach()
    set(${variable} "${all}" PARENT_SCOPE)
endfunction()

set(page ${CMAKE_CURRENT_SOURCE_DIR}/src/report/page)
read_assets(styles ${CORRIDOR_LEAFLET_DIR}/leaflet.css ${page}/page.css)
read_assets(scripts ${page}/leaflet-licence.txt ${leaflet_script} ${page}/state.js ${page}/map.js
    ${page}/layers.js ${page}/routes.js ${page}/charts.js ${page}/graphs.js ${page}/page.js)
configure_file(src/report/assets.cpp.in assets.cpp @ONLY)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp
    PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)

file(GLOB report_sources CONFIGURE_DEPENDS src/api/report.cpp src/report/*.cpp)
add_library(corridor_report SHARED ${report_sources} ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
add_library(corridor::report ALIAS corridor_report)
set_target_properties(corridor_report PROPERTIES OUTPUT_NAME corridor-report EXPORT_NAME report
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} DEFINE_SYMBOL "")
target_link_libraries(corridor_report PUBLIC corridor
    PRIVATE $<BUILD_INTERFACE:corridor_internal> nlohmann_json::nlohmann_json PkgConfig::CAIRO)
compile_by_folder(corridor_report)
set_source_files_properties(src/api/report.cpp PROPERTIES UNITY_GROUP report)
optimise_lightly(corridor_report)
target_precompile_headers(corridor_report REUSE_FROM corridor_cold)
