/* A batch on the command line. It goes through the same pool of workers as one that the daemon takes. */
#ifndef SERVER_CLI_BATCH_COMMAND_H
#define SERVER_CLI_BATCH_COMMAND_H

#include "cli/arguments.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/say.h"

/* Runs the batch that starts with the input's chunk on a pool of workers, and commits the output. */
cli_exit run_batch_command(const cli_arguments *arguments, input *in, cli_output *out);

#endif
