# Bytes in, bytes out: requests, answers, errors and file formats.
pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
pkg_check_modules(EXPAT REQUIRED IMPORTED_TARGET expat)
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET nettle)
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)
add_subdirectory(text)
add_subdirectory(formats/model/cad)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/api/examples/")
add_library(api STATIC ${sources})
target_include_directories(api PUBLIC . ${PROJECT_SOURCE_DIR}/libfit/src/surface/include
                           PRIVATE ${PROJECT_SOURCE_DIR}/libfit/src/inspect)
target_link_libraries(api PUBLIC fit PkgConfig::CJSON PkgConfig::EXPAT PRIVATE shortest PkgConfig::ZLIB PkgConfig::NETTLE)
embed_files(api api_files BASE . FILES openapi.yaml)
