# The tools are a library, so that tests can run them in one process. A program links only what it
# calls, so corridor-stats and corridor-profile are compiled by themselves: no other then loads Cairo.
file(GLOB tool_sources CONFIGURE_DEPENDS *.cpp)
file(GLOB shared_sources CONFIGURE_DEPENDS shared/*.cpp)
add_library(corridor_tools STATIC ${tool_sources} ${shared_sources})
target_include_directories(corridor_tools PUBLIC .)
target_link_libraries(corridor_tools PUBLIC corridor_internal
    PRIVATE Boost::program_options ${CMAKE_DL_LIBS})
compile_by_folder(corridor_tools)
set_source_files_properties(stats.cpp profile.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
optimise_lightly(corridor_tools)
target_precompile_headers(corridor_tools REUSE_FROM corridor_cold)

set(completion ${PROJECT_BINARY_DIR}/completion)
file(MAKE_DIRECTORY ${completion}/bash ${completion}/zsh)

foreach(source IN LISTS tool_sources)
    cmake_path(GET source STEM name)
    configure_file(shared/main.cpp.in ${name}_main.cpp @ONLY)
    add_executable(corridor-${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}_main.cpp)
    target_link_libraries(corridor-${name} PRIVATE corridor_tools)
    install(TARGETS corridor-${name})
    list(APPEND scripts ${completion}/bash/corridor-${name} ${completion}/zsh/_corridor-${name})
    add_custom_command(
        OUTPUT ${completion}/bash/corridor-${name} ${completion}/zsh/_corridor-${name}
        COMMAND corridor-${name} --completion bash > ${completion}/bash/corridor-${name}
        COMMAND corridor-${name} --completion zsh > ${completion}/zsh/_corridor-${name}
        DEPENDS corridor-${name} VERBATIM)
endforeach()
add_custom_target(completion ALL DEPENDS ${scripts})
target_link_libraries(corridor-stats PRIVATE corridor_report)
target_link_libraries(corridor-profile PRIVATE corridor_report)
