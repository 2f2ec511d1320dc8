# What is installed besides the tools, the library and the manual; and the Debian packages.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/corridor)
install(EXPORT corridor NAMESPACE corridor:: FILE corridor-targets.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(corridor-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/corridor-config.cmake ${PROJECT_BINARY_DIR}/corridor-config-version.cmake
        DESTINATION ${package_folder})

# Relative paths keep the file right wherever the tree is installed.
file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" pc_to_prefix ${pc_to_prefix})
file(RELATIVE_PATH prefix_to_lib ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH prefix_to_include ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/corridor.pc.in corridor.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/corridor.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(completion ${PROJECT_BINARY_DIR}/completion)
install(DIRECTORY ${completion}/bash/
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
# Debian's zsh looks in vendor-completions under /usr, and in site-functions under /usr/local.
install(CODE "
    set(folder site-functions)
    if(CMAKE_INSTALL_PREFIX MATCHES \"(^|/)usr$\")
        set(folder vendor-completions)
    endif()
    file(INSTALL \"${completion}/zsh/\"
         DESTINATION \"\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_DATADIR}/zsh/\${folder}\")")

install(DIRECTORY scripts/example DESTINATION ${CMAKE_INSTALL_DATADIR}/corridor
        FILES_MATCHING PATTERN Makefile PATTERN *.csv PATTERN *.ini PATTERN *.py
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY tools/qgis/corridor_processing
        DESTINATION ${CMAKE_INSTALL_DATADIR}/qgis/python/plugins PATTERN __pycache__ EXCLUDE)
configure_file(cmake/qgis-metadata.txt.in qgis/metadata.txt @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/qgis/metadata.txt
        DESTINATION ${CMAKE_INSTALL_DATADIR}/qgis/python/plugins/corridor_processing)
install(CODE "set(datadir \"${CMAKE_INSTALL_DATADIR}\")")
install(SCRIPT cmake/link_qgis_plugin.cmake)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(FILES libcorridor/src/report/page/leaflet-licence.txt DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Corridor contributors")
set(CPACK_PACKAGE_VENDOR ${CPACK_PACKAGE_CONTACT})
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

set(CPACK_DEBIAN_TOOLS_PACKAGE_NAME corridor)
set(CPACK_DEBIAN_TOOLS_DESCRIPTION
"Eight command-line tools that go from heights and map layers to priced alternative
routes and a report, with their library, its headers, the manual, an example and
a QGIS Processing provider.")
set(CPACK_DEBIAN_TOOLS_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_TOOLS_PACKAGE_RECOMMENDS "make, man-db, python3-gdal, python3-numpy")
set(CPACK_DEBIAN_TOOLS_PACKAGE_SUGGESTS "gdal-bin, python3-corridor, qgis")

if(TARGET corridor_python)
    set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-corridor)
    set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
    set(CPACK_DEBIAN_PYTHON_DESCRIPTION
        "The Python module, with a function for each tool, on files or on arrays.")
    # The module needs no library that the tools do not, and uses the insides of this very build.
    math(EXPR next_minor "${Python_VERSION_MINOR} + 1")
    set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "corridor (= ${PROJECT_VERSION}), python3-numpy, \
python3 (>= 3.${Python_VERSION_MINOR}~), python3 (<< 3.${next_minor})")
    set(CPACK_DEBIAN_PYTHON_PACKAGE_SUGGESTS python3-geopandas)
endif()
include(CPack)
