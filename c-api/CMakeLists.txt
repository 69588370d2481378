# After add_subdirectory on this folder, link to the target `freshroute`.

cmake_minimum_required(VERSION 3.16)
project(freshroute LANGUAGES NONE)

set(FRESHROUTE_TARGET thumbv7em-none-eabihf CACHE STRING "Rust's name for your processor")
set(FRESHROUTE_FEATURES "fleet,tracker" CACHE STRING "Any of fleet, working-day, cold-truck, tracker, probes and office, with commas")

set(library ${CMAKE_CURRENT_BINARY_DIR}/libfreshroute.a)
add_custom_target(freshroute_cargo
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/build ${FRESHROUTE_TARGET} ${CMAKE_CURRENT_BINARY_DIR}
        --no-default-features --features=${FRESHROUTE_FEATURES}
    BYPRODUCTS ${library}
    VERBATIM)

add_library(freshroute STATIC IMPORTED GLOBAL)
set_target_properties(freshroute PROPERTIES
    IMPORTED_LOCATION ${library}
    INTERFACE_INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/include)
add_dependencies(freshroute freshroute_cargo)
