# embed_files(<target> <symbol> BASE <folder> FILES <file>...)
#
# Compiles files into a target, whose source reads them so:
#   #include "embedded.h"
#   extern const embedded_file <symbol>[];
function(embed_files target symbol)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" BASE FILES)
  get_filename_component(base ${arg_BASE} ABSOLUTE)
  list(TRANSFORM arg_FILES PREPEND ${base}/ OUTPUT_VARIABLE paths)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embed_write.cmake)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DBASE=${base} "-DFILES=${arg_FILES}" -DOUTPUT=${output} -P ${script}
    DEPENDS ${paths} ${script}
    COMMENT "Embedding ${symbol}"
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
endfunction()
