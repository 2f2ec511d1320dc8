# The Python module, built whole in build/python so that it can be imported from there.
set(package ${PROJECT_BINARY_DIR}/python/corridor)

file(GLOB module_sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(corridor_python MODULE WITH_SOABI ${module_sources})
set_target_properties(corridor_python PROPERTIES OUTPUT_NAME _core
    LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
target_link_libraries(corridor_python PRIVATE corridor_tools corridor_report pybind11::headers)
compile_by_folder(corridor_python)
optimise_lightly(corridor_python)

file(GLOB python_sources CONFIGURE_DEPENDS corridor/*.py corridor/*.pyi corridor/py.typed)
add_custom_command(OUTPUT ${package}/_tools.pyi
    COMMAND ${CMAKE_COMMAND} -E copy ${python_sources} ${package}
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/write_stubs.py ${package}/..
    COMMAND ${Python_EXECUTABLE} -B ${package}/../write_stubs.py ${package}/_tools.pyi
    DEPENDS corridor_python write_stubs.py ${python_sources} VERBATIM)
add_custom_target(python ALL DEPENDS ${package}/_tools.pyi)

if(SKBUILD)
    # A wheel has no prefix, so the libraries lie beside the module, under the names that it loads.
    set(destination corridor)
    set_target_properties(corridor corridor_report corridor_python PROPERTIES
        INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON)
    set_property(TARGET corridor corridor_report PROPERTY VERSION)
    install(TARGETS corridor corridor_report
            LIBRARY DESTINATION ${destination} COMPONENT python NAMELINK_SKIP)
else()
    # Debian's Python looks in folders of its own under /usr and /usr/local.
    set(packages site-packages)
    if(Python_SITELIB MATCHES "dist-packages$")
        set(packages dist-packages)
    endif()
    set(usual lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/${packages})
    if(packages STREQUAL dist-packages AND CMAKE_INSTALL_PREFIX STREQUAL /usr)
        set(usual lib/python3/${packages})
    endif()
    set(CORRIDOR_INSTALL_PYTHONDIR "" CACHE STRING "Where the Python module goes, from the prefix")
    if(CORRIDOR_INSTALL_PYTHONDIR)
        set(usual ${CORRIDOR_INSTALL_PYTHONDIR})
    endif()
    set(destination ${usual}/corridor)
    cmake_path(ABSOLUTE_PATH destination BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full)
    file(RELATIVE_PATH module_to_lib ${full} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(corridor_python PROPERTIES INSTALL_RPATH $ORIGIN/${module_to_lib})
endif()
install(TARGETS corridor_python DESTINATION ${destination} COMPONENT python)
install(FILES ${python_sources} ${package}/_tools.pyi DESTINATION ${destination} COMPONENT python)
