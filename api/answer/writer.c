#include "answer/writer.h"

#include <math.h>
#include <stdlib.h>

/* Shares of a piece's length: the cubics' accuracy with no tolerance, and the least that is worth asking. */
#define DEFAULT_ACCURACY 1e-6
#define FINEST_ACCURACY 1e-12

bool writer_spend(writer *w, size_t points) {
    if (points > w->max_points - w->points)
        return refuse(w->problem, "too_large",
                      "the answer would hold more than %zu points; lower samples, or loosen the tolerance",
                      w->max_points);
    w->points += points;
    return true;
}

const elastica_state *writer_sample(writer *w, const elastica_piece *piece) {
    size_t count = w->options->samples;
    if (!writer_spend(w, count))
        return NULL;
    if (!w->states && !(w->states = malloc(count * sizeof *w->states))) {
        refuse_for_memory(w->problem);
        return NULL;
    }
    elastica_piece_sample(piece, count, w->states);
    return w->states;
}

/* Distances add, so only what the piece has left of the tolerance may be used. */
double writer_accuracy(const writer *w, const elastica_piece *piece) {
    const double tolerance = w->options->fit.tolerance;
    if (!(tolerance > 0))
        return DEFAULT_ACCURACY * piece->length;
    double left = tolerance - piece->residuals.max_deviation;
    return fmax(left >= 0 ? fmin(left, tolerance / 10) : tolerance / 10, FINEST_ACCURACY * piece->length);
}

size_t writer_cubics(writer *w, const elastica_piece *piece) {
    double accuracy = writer_accuracy(w, piece);
    size_t count = elastica_piece_beziers(piece, accuracy, w->cubics, w->cubic_capacity);
    if (!count)
        refuse(w->problem, "worker_failed", "a piece could not be turned into cubics");
    if (!count || !writer_spend(w, 4 * count))
        return 0;
    if (count <= w->cubic_capacity)
        return count;

    free(w->cubics);
    w->cubics = malloc((3 * count + 1) * sizeof *w->cubics);
    w->cubic_capacity = w->cubics ? count : 0;
    if (!w->cubics)
        return refuse_for_memory(w->problem);
    return elastica_piece_beziers(piece, accuracy, w->cubics, count);
}

void writer_release(writer *w) {
    buffer_release(&w->out);
    free(w->states);
    free(w->cubics);
}
