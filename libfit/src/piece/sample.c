/* A piece as evenly spaced states. */
#include "paper/wave.h"
#include "piece/piece.h"

/* States that are worked together on the stack. */
enum { CHUNK = 128 };

void elastica_piece_sample(const elastica_piece *piece, size_t count, elastica_state *states) {
    const bare_piece bare = bare_piece_of(piece);
    for (size_t first = 1; first + 1 < count; first += CHUNK) {
        const size_t taken = count - 1 - first < CHUNK ? count - 1 - first : CHUNK;
        const double centre = ((double)first + (double)(taken - 1) / 2) / (double)(count - 1) - 0.5;
        const bare_piece part = centre == 0 ? bare : piece_centred_at(&bare, centre);
        double t[CHUNK];
        piece_state found[CHUNK];
        for (size_t i = 0; i < taken; i++)
            t[i] = (double)(first + i) / (double)(count - 1) - 0.5 - centre;
        piece_sample(&part, t, taken, found);
        for (size_t i = 0; i < taken; i++)
            states[first + i] =
                (elastica_state){vec_point(found[i].point), found[i].angle, found[i].curvature};
    }
    if (count > 0)
        states[0] = piece->start;
    if (count > 1)
        states[count - 1] = piece->end;
}
