/* What the name of an output says about its format. */
#ifndef SERVER_CLI_OUTPUT_FORMAT_H
#define SERVER_CLI_OUTPUT_FORMAT_H

#include "api.h"

/* Ignores case. */
bool has_extension(const char *path, const char *extension);

/* The format that a file's extension names, whether or not we write it; else NULL. */
const char *format_named_by(const char *path);

/* Whether the route writes that format. If not, it says which it does. */
bool check_format_is_written(api_route route, const char *format);

#endif
