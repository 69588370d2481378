# The first example, for any processor that the C compiler and FRESHROUTE_TARGET agree on.

cmake_minimum_required(VERSION 3.16)
project(replan C)

add_subdirectory(.. freshroute)
add_executable(replan replan.c)
target_link_libraries(replan PRIVATE freshroute)
target_link_options(replan PRIVATE -Wl,--gc-sections)
