file(GLOB_RECURSE hot_sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER hot_sources EXCLUDE REGEX "/src/(report/[^/]*|api/report.cpp)$")
set(cold_sources ${hot_sources})
set(cold_folders "/src/(api|files|geos|io/(cad|gdal|output|table|vector)|plan|revision)/[^/]*$|/json.cpp$")
list(FILTER hot_sources EXCLUDE REGEX ${cold_folders})
list(FILTER cold_sources INCLUDE REGEX ${cold_folders})

foreach(part hot cold)
    add_library(corridor_${part} OBJECT ${${part}_sources})
    target_include_directories(corridor_${part} PRIVATE include src)
    target_link_libraries(corridor_${part} PRIVATE
        EXPAT::EXPAT fmt::fmt GDAL::GDAL GEOS::geos_c ICU::uc nlohmann_json::nlohmann_json
        Threads::Threads ZLIB::ZLIB)
    compile_by_folder(corridor_${part})
    precompile_headers(corridor_${part})
endforeach()
optimise_lightly(corridor_cold)
target_link_libraries(corridor_hot PRIVATE hwy::hwy)
# The kernels keep vectors in arrays, which sizeless ones cannot be; SSE gains little over plain code.
target_compile_definitions(corridor_hot PRIVATE
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# The linker keeps the first copy of an inline function, so the fully optimised part comes first.
add_library(corridor SHARED)
target_link_libraries(corridor PRIVATE
    $<BUILD_INTERFACE:corridor_hot> $<BUILD_INTERFACE:corridor_cold>)
add_library(corridor::corridor ALIAS corridor)
set_target_properties(corridor PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(corridor PUBLIC cxx_std_20)
target_include_directories(corridor
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# The headers in src are for the tools and the tests, and may change in any release.
add_library(corridor_internal INTERFACE)
target_include_directories(corridor_internal INTERFACE src)
target_link_libraries(corridor_internal INTERFACE corridor fmt::fmt Threads::Threads)

include(${PROJECT_SOURCE_DIR}/cmake/report.cmake)

install(TARGETS corridor corridor_report EXPORT corridor)
install(DIRECTORY include/ TYPE INCLUDE)
