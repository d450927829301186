/* What every writer of pieces needs: somewhere to write, and a budget of points. */
#ifndef API_ANSWER_WRITER_H
#define API_ANSWER_WRITER_H

#include "request/options.h"

typedef struct {
    buffer out;
    const request_options *options;
    problem *problem;
    size_t points, max_points;
    elastica_state *states;
    elastica_point *cubics;
    size_t cubic_capacity;
} writer;

/* A drawing with a result for each path, which is NULL where a path failed with no attempt. */
typedef struct {
    drawing drawing;
    elastica_result **results;
    double max_deviation;
} fitted_drawing;

static inline size_t piece_count(const elastica_result *result) {
    return result ? elastica_result_count(result) : 0;
}

/* How far the cubics or arcs that stand for a piece may be from it. */
double writer_accuracy(const writer *w, const elastica_piece *piece);

/* Each of these refuses, with false, NULL or 0, once the answer is too large. */

bool writer_spend(writer *w, size_t points);

/* The piece's `samples` states, valid until the next call. */
const elastica_state *writer_sample(writer *w, const elastica_piece *piece);

/* Puts 3n + 1 control points in w->cubics, and returns n. The cubics keep within the request's tolerance of
 * the input wherever the piece does. */
size_t writer_cubics(writer *w, const elastica_piece *piece);

void writer_release(writer *w);

#endif
