/* Where an answer goes. A regular file is written under another name and renamed when it is whole, so that a
 * run that fails or is interrupted leaves what was there. One may be open at a time. */
#ifndef SERVER_CLI_OUTPUT_H
#define SERVER_CLI_OUTPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *name;
    char target[PATH_MAX]; /* empty where the stream is written directly */
} cli_output;

/* Each says why where it fails. */
bool output_open(cli_output *output, const char *path);
bool output_write(cli_output *output, const void *bytes, size_t size);
bool output_commit(cli_output *output);

/* Makes the folder and those above it, unless they exist. */
bool output_make_folder(const char *path);

/* Drops whatever was not committed. */
void output_close(cli_output *output);

#endif
