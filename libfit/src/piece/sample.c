#include "paper/wave.h"
#include "piece/piece.h"

enum { CHUNK = 128 };

/* The same elastica with its middle moved to t, so that a long run of samples never walks far. */
static rod centred_at(const rod *r, double t) {
    wave w;
    wave_init(&w, r->shape);
    const rod_state at = wave_state_at(&w, t);
    const vec force = vec_of(r->shape.a, r->shape.b) * conj(at.tangent);
    return (rod){{at.curvature, creal(force), cimag(force)},
                 r->middle + r->length * vec_heading(r->angle) * at.point,
                 r->angle + at.angle,
                 r->length};
}

void elastica_piece_sample(const elastica_piece *piece, size_t count, elastica_state *states) {
    const rod r = piece_rod(piece);
    for (size_t first = 1; first + 1 < count; first += CHUNK) {
        const size_t taken = count - 1 - first < CHUNK ? count - 1 - first : CHUNK;
        const double centre = ((double)first + (double)(taken - 1) / 2) / (double)(count - 1) - 0.5;
        const rod part = centre == 0 ? r : centred_at(&r, centre);
        double t[CHUNK];
        rod_state found[CHUNK];
        for (size_t i = 0; i < taken; i++)
            t[i] = (double)(first + i) / (double)(count - 1) - 0.5 - centre;
        rod_sample(&part, t, taken, found);
        for (size_t i = 0; i < taken; i++)
            states[first + i] =
                (elastica_state){vec_point(found[i].point), found[i].angle, found[i].curvature};
    }
    if (count > 0)
        states[0] = piece->start;
    if (count > 1)
        states[count - 1] = piece->end;
}
