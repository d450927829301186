# The files under web/, and the spec as JSON, as the tables that playground.c serves.
file(GLOB_RECURSE files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/web CONFIGURE_DEPENDS
     web/*.html web/*.js web/*.css web/*.svg)
add_library(playground_files STATIC)
embed_files(playground_files playground_files BASE web FILES ${files})
target_include_directories(playground_files INTERFACE ${PROJECT_SOURCE_DIR}/cmake)

# The system's Python comes first, since python3-yaml is installed for that one.
find_program(ELASTICA_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python with PyYAML")
set(spec ${PROJECT_SOURCE_DIR}/api/openapi.yaml)
add_custom_command(
  OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/openapi.json
  COMMAND ${ELASTICA_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/spec_to_json.py ${spec} openapi.json
  DEPENDS ${spec} spec_to_json.py
  VERBATIM)
embed_files(playground_files generated_files BASE ${CMAKE_CURRENT_BINARY_DIR} FILES openapi.json)
