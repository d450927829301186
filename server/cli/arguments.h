/* A subcommand's flags and files. The options of a request become flags by the API's own table. */
#ifndef SERVER_CLI_ARGUMENTS_H
#define SERVER_CLI_ARGUMENTS_H

#include "api.h"
#include "text/buffer.h"

typedef struct {
    const char *name, *purpose;
    api_route route;
} cli_command;

typedef struct {
    api_route route;
    const char **inputs; /* "-" for the standard one */
    size_t input_count;  /* 1, unless the output is a folder */
    const char *output;  /* "-" for the standard one */
    bool to_folder;
    const char *format; /* as given, or by the output's extension; NULL for JSON */
    byte_buffer query;  /* the options of the request */
    api_limits limits;
    size_t max_file_bytes, max_item_bytes;
    size_t workers; /* 0 for the usable CPUs */
    bool batch, quiet, help;
} cli_arguments;

/* `argv` starts after the subcommand. Says what is wrong where it fails. Release them either way. */
bool arguments_parse(cli_arguments *into, const cli_command *command, int argc, char **argv);
void arguments_release(cli_arguments *arguments);

void arguments_print_help(const cli_command *command);

/* Whether the request's options suit that route; says why not. */
bool arguments_check(const cli_arguments *arguments, api_route route);

#endif
