/* From pieces to a result, and the last check of every promise. */
#ifndef FIT_REPORT_H
#define FIT_REPORT_H

#include "paper/guess.h"
#include "segment/fitted_piece.h"

typedef struct {
    const source_path *path;
    const elastica_options *options;
    const fitted_piece *pieces;
    size_t count;
    /* Of a lone piece's stretch, where they are at hand; else NULL. */
    const fit_target *target;
    const paper_guess *guess;
} fit_report;

/* How far rounding to the input's coordinates can move a point, in the path's coordinates. */
double rounding_of(const source_path *path);

/* R1 to R4 over the piece's span of the path, in whose coordinates `bare` is. False without memory. */
bool add_span_residuals(elastica_piece *piece, const source_path *path, const bare_piece *bare);

/* The status says which promise is broken, if one is, whatever the solvers believed. */
elastica_status report_result(const fit_report *report, elastica_result **result, elastica_error *error);

#endif
