/* A piece as circular arcs that meet with one tangent, for machines that move only in lines and arcs. */
#ifndef API_EXPORT_BIARCS_H
#define API_EXPORT_BIARCS_H

#include "answer/writer.h"

/* An arc ends where the next starts, or the piece ends. */
typedef struct {
    elastica_point start;
    double turn; /* radians, anticlockwise; 0 for a line */
} tangent_arc;

/* Sets *arcs, in memory to free(), and returns how many there are. They have the piece's end tangents, and
 * keep within the request's tolerance of the input wherever the piece does. Refuses with 0. */
size_t piece_arcs(answer_writer *writer, const elastica_piece *piece, tangent_arc **arcs);

#endif
