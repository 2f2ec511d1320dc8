# Runs at installation. A packaged QGIS looks for plugins under /usr, and not under /usr/local.
cmake_path(ABSOLUTE_PATH datadir BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" NORMALIZE)
set(plugins "${datadir}/qgis/python/plugins")
set(searched /usr/share/qgis/python/plugins)
set(link "$ENV{DESTDIR}${searched}/corridor_processing")

if(plugins STREQUAL searched)
    return()
endif()
if(plugins MATCHES "^/usr/local/" AND IS_DIRECTORY "$ENV{DESTDIR}${searched}"
   AND (IS_SYMLINK "${link}" OR NOT EXISTS "${link}"))
    file(CREATE_LINK "${plugins}/corridor_processing" "${link}" RESULT failure SYMBOLIC)
    if(failure STREQUAL "0")
        message(STATUS "Installing: ${link}")
        list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${searched}/corridor_processing")
        return()
    endif()
endif()
message(STATUS "For QGIS to find the plugin, set QGIS_PLUGINPATH to ${plugins}")
