/* What every writer of pieces needs: somewhere to write, and a budget of points. */
#ifndef API_ANSWER_WRITER_H
#define API_ANSWER_WRITER_H

#include "request/options.h"

typedef struct {
    byte_buffer out;
    const request_options *options;
    problem_details *problem;
    size_t points, max_points;
    elastica_state *states;
    elastica_point *cubics;
    size_t cubic_capacity;
} answer_writer;

/* A drawing with a result for each path, which is NULL where a path failed with no attempt. */
typedef struct {
    flat_drawing drawing;
    elastica_result **results;
    double max_deviation;
} fitted_drawing;

static inline size_t piece_count(const elastica_result *result) {
    return result ? elastica_result_count(result) : 0;
}

/* How far the cubics or arcs that stand for a piece may be from it. */
double writer_accuracy(const answer_writer *writer, const elastica_piece *piece);

/* Each of these refuses, with false, NULL or 0, once the answer is too large. */

bool writer_spend(answer_writer *writer, size_t points);

/* The piece's `samples` states, valid until the next call. */
const elastica_state *writer_sample(answer_writer *writer, const elastica_piece *piece);

/* Puts 3n + 1 control points in writer->cubics, and returns n. The cubics keep within the request's tolerance
 * of the input wherever the piece does. */
size_t writer_cubics(answer_writer *writer, const elastica_piece *piece);

void writer_release(answer_writer *writer);

#endif
