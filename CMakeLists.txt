cmake_minimum_required(VERSION 3.25)
project(corridor VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Least-cost routes, corridors and alternatives on rasters")

option(CORRIDOR_WARNINGS_AS_ERRORS "Fail the build on any compiler warning" OFF)
option(CORRIDOR_CHECK_INVARIANTS "Evaluate the assertions, which is slower" OFF)
option(CORRIDOR_FUZZ "Build the libFuzzer targets; needs Clang" OFF)
option(BUILD_TESTING "Build the tests" ON)
set(CORRIDOR_PYTHON_MODULE AUTO CACHE STRING
    "Build the Python module: ON, OFF, or AUTO for where pybind11 and NumPy are")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${CORRIDOR_WARNINGS_AS_ERRORS})

include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME tools)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(CMAKE_INSTALL_RPATH "$ORIGIN/${bin_to_lib}")

# Without contraction into fused multiply-adds, every instruction set gives the same bits.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math -fno-semantic-interposition
                    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    add_compile_options(-Wno-restrict) # GCC 12 raises it wrongly inside std::string
endif()
add_compile_definitions(CORRIDOR_VERSION="${PROJECT_VERSION}"
                        $<$<BOOL:${CORRIDOR_CHECK_INVARIANTS}>:CORRIDOR_CHECK_INVARIANTS>)

find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
find_package(EXPAT REQUIRED)
find_package(fmt 9 REQUIRED)
include(cmake/gdal.cmake)
find_package(GEOS 3.11 CONFIG REQUIRED)
find_package(hwy 1.0.3 CONFIG REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

include(cmake/compile.cmake)
add_subdirectory(libcorridor)
add_subdirectory(tools)
include(cmake/python.cmake)
add_subdirectory(man)
install(DIRECTORY scripts/templates DESTINATION ${CMAKE_INSTALL_DATADIR}/corridor)
install(PROGRAMS tools/corridor-shards TYPE BIN)
configure_file(tools/corridor-shards bin/corridor-shards COPYONLY)
include(cmake/packaging.cmake)
if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
if(BUILD_TESTING OR CORRIDOR_FUZZ)
    add_subdirectory(tests/fuzz)
endif()
