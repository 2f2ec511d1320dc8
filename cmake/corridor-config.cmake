include("${CMAKE_CURRENT_LIST_DIR}/corridor-targets.cmake")
