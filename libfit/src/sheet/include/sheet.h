/* All the paths of a drawing, fitted as shares. To a tolerance, a shape that repeats is fitted once. The api
 * layer uses this; it is no part of the installed library. */
#ifndef FIT_SHEET_H
#define FIT_SHEET_H

#include <elastica/elastica.h>

typedef struct {
    const elastica_curve *curve;
    double tolerance;        /* in place of the options'. The caller sets these two, and zeroes the rest */
    elastica_result *result; /* as from elastica_fit(); the caller frees it */
    bool missed;             /* a promise, so the result is the best attempt or NULL */
} sheet_path;

typedef struct {
    size_t done;    /* paths whose fit has ended */
    size_t culprit; /* the path that `error` is about, or the number of paths where it is about them all */
    elastica_error error;
} sheet_outcome;

/* The options' `timeout_ms` and `max_pieces` are for all paths together. A path that misses a promise lets
 * the others go on, and the first to do so gives the status. Any other failure ends the work. */
elastica_status sheet_fit(sheet_path *paths, size_t count, const elastica_options *options,
                          sheet_outcome *outcome);

#endif
