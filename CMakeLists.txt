cmake_minimum_required(VERSION 3.20)
project(elastica VERSION 1.1.0 DESCRIPTION "Fit Euler elasticae to plane curves" LANGUAGES C)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

option(ELASTICA_TESTS "Build the tests and benchmarks" OFF)
option(ELASTICA_WERROR "Treat warnings as errors" OFF)
set(ELASTICA_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${ELASTICA_WERROR}>:-Werror>)
if(ELASTICA_SANITIZE)
  # -O1 and line tables alone compile faster. clang then warns of loops that it was asked to vectorise.
  add_compile_options(-fsanitize=${ELASTICA_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -O1 -g1
                      -UNDEBUG $<$<COMPILE_LANG_AND_ID:C,Clang>:-Wno-pass-failed>)
  add_link_options(-fsanitize=${ELASTICA_SANITIZE})
endif()

include(cmake/embed.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(libfit)
add_subdirectory(api)
add_subdirectory(server/playground)
add_subdirectory(server)
add_subdirectory(cmake/package)
if(ELASTICA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
