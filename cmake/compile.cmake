# Parsing headers takes most of a small file's time. So the files of a folder are compiled as one,
# and the headers that they all use are precompiled. -DCMAKE_UNITY_BUILD=OFF compiles each alone.
option(CMAKE_UNITY_BUILD "Compile the files of each folder as one" ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # a precompiled header serves only code that is built alike
# GCC takes the files of a unity build for headers, in which unnamed namespaces would be a fault.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)

function(compile_by_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
        # Highway includes a kernel's file once for each instruction set, so it must stand alone.
        file(STRINGS ${source} is_kernel REGEX "hwy/foreach_target.h" LIMIT_COUNT 1)
        if(NOT is_kernel)
            cmake_path(GET source PARENT_PATH folder)
            cmake_path(GET folder FILENAME name)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${name})
        endif()
    endforeach()
endfunction()

# Further arguments are more headers.
function(precompile_headers target)
    target_precompile_headers(${target} PRIVATE
        <algorithm> <array> <cmath> <deque> <filesystem> <functional> <map> <memory> <mutex>
        <numeric> <optional> <set> <span> <stop_token> <string> <unordered_map> <variant> <vector>
        <fmt/format.h> <fmt/ranges.h> ${ARGN})
endfunction()

# For code without inner loops, which runs as fast so and compiles in two thirds of the time. Only
# such targets may reuse each other's precompiled headers: GCC 12 crashes on a mix of levels.
function(optimise_lightly target)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()
