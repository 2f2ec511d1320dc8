# Sets CORRIDOR_LEAFLET_DIR and leaflet_script.
find_path(CORRIDOR_LEAFLET_DIR leaflet.css
          PATHS /usr/share/javascript/leaflet ${CMAKE_SOURCE_DIR}/node_modules/leaflet/dist
          NO_CMAKE_FIND_ROOT_PATH DOC "The folder of Leaflet 1.x, which is embedded in every report")
# Leaflet's own leaflet.js is the small one. Debian calls that leaflet.min.js.
find_file(leaflet_script NAMES leaflet.min.js leaflet.js
          PATHS ${CORRIDOR_LEAFLET_DIR} NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
if(NOT leaflet_script OR NOT EXISTS ${CORRIDOR_LEAFLET_DIR}/leaflet.css)
    message(FATAL_ERROR "Leaflet 1.x was not found. Run `npm install --no-save leaflet@1`, or "
                        "name the folder of leaflet.js with -DCORRIDOR_LEAFLET_DIR.")
endif()
