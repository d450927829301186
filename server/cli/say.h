/* What the command line tells its user: lines on standard error, and an exit code. */
#ifndef SERVER_CLI_SAY_H
#define SERVER_CLI_SAY_H

#include "api.h"
#include "text/buffer.h"

typedef enum {
    CLI_DONE,
    CLI_NOT_MET,
    CLI_USAGE,
    CLI_BAD_INPUT,
    CLI_FILE_ERROR,
    CLI_TIMEOUT,
    CLI_ITEMS_FAILED,
    CLI_INTERNAL_ERROR
} cli_exit;

cli_exit exit_code_for(const api_response *response);
void print_exit_codes(void);

/* One line. Control characters, which a file's names could use to drive the terminal, are replaced. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Until it is called with NULL, say() adds to `lines` and prints nothing. Each line ends in a NUL. */
void say_into(byte_buffer *lines);

/* Until it is called with NULL, each line starts with that file's name. */
void say_about(const char *name);

/* For api_request.on_notice. */
void say_notice(void *context, api_notice kind, const char *text);

/* The detail of a problem, or of a batch's failed item. */
void describe_failure(const api_response *failure, char *text, size_t size);

static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
