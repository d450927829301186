#include "answer/writer.h"

#include <math.h>
#include <stdlib.h>

/* Shares of a piece's length: the cubics' accuracy with no tolerance, and the least that is worth asking. */
#define DEFAULT_ACCURACY 1e-6
#define FINEST_ACCURACY 1e-12

bool writer_spend(answer_writer *writer, size_t points) {
    if (points > writer->max_points - writer->points)
        return refuse(writer->problem, "too_large",
                      "the answer would hold more than %zu points; lower samples, or loosen the tolerance",
                      writer->max_points);
    writer->points += points;
    return true;
}

const elastica_state *writer_sample(answer_writer *writer, const elastica_piece *piece) {
    size_t count = writer->options->samples;
    if (!writer_spend(writer, count))
        return NULL;
    if (!writer->states && !(writer->states = malloc(count * sizeof *writer->states))) {
        refuse_for_memory(writer->problem);
        return NULL;
    }
    elastica_piece_sample(piece, count, writer->states);
    return writer->states;
}

/* Distances add, so only what the piece has left of the tolerance may be used. */
double writer_accuracy(const answer_writer *writer, const elastica_piece *piece) {
    const double tolerance = writer->options->fit.tolerance;
    if (!(tolerance > 0))
        return DEFAULT_ACCURACY * piece->length;
    double left = tolerance - piece->residuals.max_deviation;
    return fmax(left >= 0 ? fmin(left, tolerance / 10) : tolerance / 10, FINEST_ACCURACY * piece->length);
}

size_t writer_cubics(answer_writer *writer, const elastica_piece *piece) {
    double accuracy = writer_accuracy(writer, piece);
    size_t count = elastica_piece_beziers(piece, accuracy, writer->cubics, writer->cubic_capacity);
    if (!count)
        refuse(writer->problem, "worker_failed", "a piece could not be turned into cubics");
    if (!count || !writer_spend(writer, 4 * count))
        return 0;
    if (count <= writer->cubic_capacity)
        return count;

    free(writer->cubics);
    writer->cubics = malloc((3 * count + 1) * sizeof *writer->cubics);
    writer->cubic_capacity = writer->cubics ? count : 0;
    if (!writer->cubics)
        return refuse_for_memory(writer->problem);
    return elastica_piece_beziers(piece, accuracy, writer->cubics, count);
}

void writer_release(answer_writer *writer) {
    buffer_release(&writer->out);
    free(writer->states);
    free(writer->cubics);
}
