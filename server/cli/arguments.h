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
    const char *input, *output; /* "-" for the standard ones */
    const char *format;         /* as given, or by the output's extension; NULL for JSON */
    buffer query;               /* the options of the request */
    api_limits limits;
    size_t max_body_bytes, workers;
    bool batch, quiet, help;
} cli_arguments;

/* `argv` starts after the subcommand. Says what is wrong where it fails. Release `query` either way. */
bool arguments_parse(cli_arguments *into, const cli_command *command, int argc, char **argv);

void arguments_print_help(const cli_command *command);

/* Whether the request's options suit that route; says why not. */
bool arguments_check(const cli_arguments *arguments, api_route route);

#endif
