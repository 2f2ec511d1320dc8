file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/(report/[^/]*|stats/(json|printout).cpp|api/stats.cpp)$")
add_library(corridor SHARED ${sources})
add_library(corridor::corridor ALIAS corridor)
set_target_properties(corridor PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(corridor PUBLIC cxx_std_20)
target_compile_options(corridor PRIVATE -fno-semantic-interposition)
# The kernels keep vectors in arrays, which sizeless ones cannot be; SSE gains little over plain code.
target_compile_definitions(corridor PRIVATE
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_include_directories(corridor
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src)
target_link_libraries(corridor PRIVATE
    EXPAT::EXPAT fmt::fmt GDAL::GDAL GEOS::geos_c hwy::hwy ICU::uc Threads::Threads)

# The headers in src are for the tools and the tests, and may change in any release.
add_library(corridor_internal INTERFACE)
target_include_directories(corridor_internal INTERFACE src)
target_link_libraries(corridor_internal INTERFACE corridor fmt::fmt Threads::Threads)

include(${PROJECT_SOURCE_DIR}/cmake/report.cmake)

install(TARGETS corridor EXPORT corridor)
install(DIRECTORY include/ TYPE INCLUDE)
