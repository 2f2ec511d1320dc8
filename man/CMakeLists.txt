# A page includes parts/NAME.man by writing @NAME@ on a line of its own.
file(GLOB parts CONFIGURE_DEPENDS parts/*.man)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${parts})
foreach(part IN LISTS parts)
    cmake_path(GET part STEM name)
    file(READ ${part} text)
    string(STRIP "${text}" ${name})
endforeach()

file(GLOB pages CONFIGURE_DEPENDS *.[157].in)
foreach(source IN LISTS pages)
    cmake_path(GET source STEM LAST_ONLY page)
    string(REGEX MATCH "[0-9]$" section ${page})
    configure_file(${source} man${section}/${page} @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/man${section}/${page}
            DESTINATION ${CMAKE_INSTALL_MANDIR}/man${section})
endforeach()
