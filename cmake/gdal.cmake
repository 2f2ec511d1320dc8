# Before 3.11, GDAL's package refuses any request but for its own minor version.
find_package(GDAL CONFIG REQUIRED)
if(GDAL_VERSION VERSION_LESS 3.6)
    message(FATAL_ERROR "${GDAL_DIR} is GDAL ${GDAL_VERSION}. Install 3.6 or later, and name its "
                        "folder with -DGDAL_DIR.")
endif()
