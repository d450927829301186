# Run at build time: writes the man page OUTPUT from the help of PROGRAM, so that flags are stated once.
function(help_as_roff result)
  execute_process(COMMAND ${PROGRAM} ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE "^Usage:[^\n]*(\n +[^\n]*)*\n+" "" text "${text}")
  string(REPLACE "\\" "\\e" text "${text}")
  string(REGEX REPLACE "\n+([A-Z][^\n]*):\n" "\n.SS \\1\n" text "${text}")
  # An entry is a flag with its value, or an exit code, and then what it means.
  set(value "( [A-Z][A-Z:|]*| [a-z0-9]+\\|[a-zA-Z0-9,|]+)?")
  string(REGEX REPLACE "\n  ((-[a-z], )?--[a-z0-9.-]+${value}|[0-9]+) +" "\n.TP\n.B \\1\n" text "${text}")
  string(REGEX REPLACE "\n\n+" "\n.PP\n" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(STRIP "${text}" text)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

help_as_roff(SERVING)
help_as_roff(FITTING fit)
help_as_roff(SURFACES surface)
configure_file(${CMAKE_CURRENT_LIST_DIR}/elasticad.1.in ${OUTPUT} @ONLY)
