cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)

find_package(sve 0.1 REQUIRED)
add_executable(rotation ../../../Solver/examples/rotation.c)
target_link_libraries(rotation PRIVATE sve::sve m)
