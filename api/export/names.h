/* Finds the repeats among names, for formats in which an id or a layer may be declared only once. */
#ifndef API_EXPORT_NAMES_H
#define API_EXPORT_NAMES_H

#include <stdbool.h>
#include <stddef.h>

/* For each name, whether it is the first that `compare` finds equal to it, in memory to free(). A NULL name
 * never is. NULL without memory. */
bool *first_uses(const char *const *names, size_t count, int (*compare)(const char *, const char *));

#endif
