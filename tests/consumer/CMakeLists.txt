# Built apart from the project, against an installed Corridor.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

find_package(corridor 0.1 REQUIRED)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE corridor::corridor)
add_executable(designs designs.cpp)
target_link_libraries(designs PRIVATE corridor::report)
