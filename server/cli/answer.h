/* One input that is not a batch, answered in this process and its helpers. */
#ifndef SERVER_CLI_ANSWER_H
#define SERVER_CLI_ANSWER_H

#include "cli/arguments.h"
#include "cli/input.h"
#include "cli/say.h"

typedef struct {
    cli_exit code;
    api_route route;
    api_response response; /* zeroed where the input did not reach a route; release it either way */
} cli_answer;

/* Between these two, the work runs on all the cores that the arguments allow, and shows its progress. */
void work_begin(const cli_arguments *arguments);
void work_end(void);

/* Reads the rest of an input whose first chunk has been read. Says the warnings, and why it fails. */
cli_answer answer_input(const cli_arguments *arguments, input *source);

/* "3 paths, 12 pieces, …" */
void say_summary(const cli_answer *answer);

#endif
