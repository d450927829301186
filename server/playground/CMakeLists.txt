# The files under web/, as the table that playground.c serves.
file(GLOB_RECURSE files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/web CONFIGURE_DEPENDS
     web/*.html web/*.js web/*.css web/*.svg)
add_library(playground_files STATIC)
embed_files(playground_files playground_files BASE web FILES ${files})
target_include_directories(playground_files INTERFACE ${PROJECT_SOURCE_DIR}/cmake)
