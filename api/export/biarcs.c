/* A piece is cut into stretches of one length, and each becomes a biarc: two arcs with the stretch's end
 * points and end tangents. Their distance from it falls as the cube of that length. */
#include "export/biarcs.h"

#include "formats/common/affine.h"

#include <stdlib.h>

/* The distance has one peak on each arc. This many samples a stretch miss it by under 5%, which the share
 * leaves room for. */
enum { SAMPLES_PER_STRETCH = 16 };
#define SAMPLED_SHARE 0.9

/* Some controllers take an arc of a half turn or more for its other side. */
#define MAX_TURN (0.6 * M_PI)

static point2 position(elastica_state state) {
    return point2_of(state.point.x, state.point.y);
}

/* With the end tangents at the angles a and b to the chord, two arcs with chords of one length meet at the
 * angle (a − b) / 4 from it, where their tangent is at −(a + b) / 2. Returns that tangent's direction. */
static double biarc(elastica_state from, elastica_state to, tangent_arc arcs[2]) {
    const point2 chord = position(to) - position(from);
    const double a = carg(point2_heading(from.angle) * conj(chord));
    const double b = a + (to.angle - from.angle);
    const point2 joint = position(from) + chord / 2 * point2_of(1, tan((a - b) / 4));
    arcs[0] = (tangent_arc){from.point, -(a + b) / 2 - a};
    arcs[1] = (tangent_arc){{creal(joint), cimag(joint)}, b + (a + b) / 2};
    return from.angle + arcs[0].turn;
}

/* From (x, y) to the circle that touches the x axis at the origin with the curvature k. This form of
 * |distance to the centre − radius| holds down to k = 0. */
static double distance_to_circle(point2 point, double k) {
    const double x = creal(point);
    const double y = cimag(point);
    return fabs(k * (x * x + y * y) - 2 * y) / (1 + hypot(k * x, 1 - k * y));
}

static double fit_stretch(const elastica_state *states, tangent_arc arcs[2]) {
    const point2 tangent = point2_heading(biarc(states[0], states[SAMPLES_PER_STRETCH], arcs));
    const point2 joint = point2_of(arcs[1].start.x, arcs[1].start.y);
    const double chord = cabs(joint - position(states[0]));
    double distance = 0;
    for (size_t i = 1; i < SAMPLES_PER_STRETCH; i++) {
        const point2 local = (position(states[i]) - joint) * conj(tangent);
        const double turn = arcs[creal(local) < 0 ? 0 : 1].turn;
        distance = fmax(distance, distance_to_circle(local, 2 * sin(turn / 2) / chord));
    }
    return distance;
}

/* The greatest distance, or NaN without memory. */
static double fit_stretches(const elastica_piece *piece, size_t count, tangent_arc *arcs) {
    elastica_state *states = calloc(count * SAMPLES_PER_STRETCH + 1, sizeof *states);
    if (!states)
        return NAN;
    elastica_piece_sample(piece, count * SAMPLES_PER_STRETCH + 1, states);
    double distance = 0;
    for (size_t i = 0; i < count; i++)
        distance = fmax(distance, fit_stretch(states + i * SAMPLES_PER_STRETCH, arcs + 2 * i));
    free(states);
    return distance;
}

static size_t make_room(answer_writer *writer, double count, tangent_arc **arcs) {
    free(*arcs);
    *arcs = NULL;
    if (!writer_spend(writer, (size_t)fmin(count, 1e15)))
        return 0;
    *arcs = calloc((size_t)count, sizeof **arcs);
    if (!*arcs)
        refuse_for_memory(writer->problem);
    return *arcs ? (size_t)count : 0;
}

/* A line or an arc is itself. */
static size_t split_evenly(answer_writer *writer, const elastica_piece *piece, tangent_arc **arcs) {
    const double curvature = piece->kind == ELASTICA_LINE ? 0 : piece->middle.curvature;
    const double turn = curvature * piece->length;
    const size_t count = make_room(writer, fmax(1, ceil(fabs(turn) / MAX_TURN)), arcs);
    for (size_t i = 0; i < count; i++) {
        const double half = turn * (double)i / (double)count / 2;
        const point2 chord = i ? 2 * sin(half) / curvature * point2_heading(piece->start.angle + half) : 0;
        const point2 start = position(piece->start) + chord;
        (*arcs)[i] = (tangent_arc){{creal(start), cimag(start)}, turn / (double)count};
    }
    return count;
}

size_t piece_arcs(answer_writer *writer, const elastica_piece *piece, tangent_arc **arcs) {
    *arcs = NULL;
    if (piece->kind == ELASTICA_LINE || piece->kind == ELASTICA_ARC)
        return split_evenly(writer, piece, arcs);

    /* Far from the origin, the coordinates' own rounding is the limit. */
    const double rounding = 1e-14 * (cabs(position(piece->start)) + piece->length);
    const double accuracy = fmax(SAMPLED_SHARE * writer_accuracy(writer, piece), rounding);
    double stretches = fmax(1, ceil(piece->max_curvature * piece->length / MAX_TURN));
    for (;;) {
        const size_t count = make_room(writer, 2 * stretches, arcs);
        const double distance = count ? fit_stretches(piece, count / 2, *arcs) : NAN;
        if (distance <= accuracy)
            return count;
        if (count && isnan(distance))
            refuse_for_memory(writer->problem);
        if (isnan(distance))
            return 0;
        writer->points -= count;
        stretches = ceil(stretches * fmax(1.05, cbrt(distance / accuracy)));
    }
}
