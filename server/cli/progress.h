/* One line on the terminal that says how far the work has come. A thread redraws it, so its clock runs on
 * through a long step. Where standard error is no terminal, these do nothing. */
#ifndef SERVER_CLI_PROGRESS_H
#define SERVER_CLI_PROGRESS_H

#include <stddef.h>

/* The line first shows after `delay_ms`, so that quick work has none. */
void progress_begin(long delay_ms);

/* `noun` is a string constant, in the plural. A `done` of 0 starts the estimate of the time left anew. */
void progress_update(size_t done, size_t count, const char *noun);

void progress_count_failure(void);

/* Writes a line of text to standard error, above the progress. */
void progress_print_above(const char *line);

/* Wipes the line. */
void progress_end(void);

#endif
