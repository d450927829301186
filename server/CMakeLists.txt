# The program: flags, HTTP, the worker pool, jobs and the command line. All but main() is a library, for the tests.
pkg_check_modules(SERVER_LIBS REQUIRED IMPORTED_TARGET libmicrohttpd zlib libzstd sqlite3 libpq nettle)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
add_library(server STATIC ${sources})
target_include_directories(server PUBLIC .)
target_compile_definitions(server PUBLIC ELASTICAD_VERSION="${PROJECT_VERSION}")
target_link_libraries(server PUBLIC api playground_files PkgConfig::SERVER_LIBS Threads::Threads ${CMAKE_DL_LIBS})

add_executable(elasticad main.c)
target_link_libraries(elasticad PRIVATE server)
