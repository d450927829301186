/* Seeded shapes within the force bound, from the ordinary to those that strain doubles. */
#ifndef TESTS_SHAPES_H
#define TESTS_SHAPES_H

#include "piece/piece.h"
#include "random.h"

typedef enum { ANY, TINY_PARTS, TAUT, NEAR_K_1, STRUT, WAVY, SHAPE_FAMILIES } shape_family;

/* Of either sign, with its size between those powers of ten. */
static inline double random_magnitude(uint64_t *seed, double low, double high) {
    const double size = pow(10, random_between(seed, low, high));
    return copysign(size, random_between(seed, -1, 1));
}

static inline piece_shape random_shape(uint64_t *seed, shape_family family) {
    const double root = random_between(seed, 0, sqrt(MAX_FORCE)), turn = random_between(seed, -M_PI, M_PI);
    const double share = random_between(seed, -1, 1), separatrix = 2 * root * cos(turn / 2);
    const double first = random_magnitude(seed, -7, 0), second = random_magnitude(seed, -7, 0);
    const double third = random_magnitude(seed, -7, 0), strong = 20 - root * root / 80;
    const vec force = root * root * vec_heading(turn);
    switch (family) {
    case TINY_PARTS:
        return (piece_shape){25 * first * fabs(first), 280 * second * fabs(second),
                             280 * third * fabs(third)};
    case TAUT: /* `first` and `second` are the angles at the ends */
        return (piece_shape){strong * exp(-strong / 2) * (first - second), -strong * strong,
                             strong * strong * exp(-strong / 2) * (first + second)};
    case NEAR_K_1:
        return (piece_shape){copysign(separatrix, share) * (1 + first * second * fabs(third)), creal(force),
                             cimag(force)};
    case STRUT:
        return (piece_shape){first * share, 7 * root, 3 * first * turn};
    case WAVY:
        return (piece_shape){separatrix * share, creal(force), cimag(force)};
    default:
        return (piece_shape){25 * share, creal(force), cimag(force)};
    }
}

static inline bare_piece random_piece(uint64_t *seed, shape_family family) {
    bare_piece r = {.shape = random_shape(seed, family)};
    r.angle = random_between(seed, -4, 4);
    r.length = random_between(seed, 0.5, 3);
    r.middle = vec_of(r.angle / 2, -r.length);
    return r;
}

static inline elastica_piece described(const bare_piece *r) {
    elastica_piece piece;
    piece_describe(&piece, r, (local_frame){0, 1}, (elastica_blade){0, 0}, NULL);
    return piece;
}

static inline double points_apart(elastica_point a, elastica_point b) {
    return hypot(a.x - b.x, a.y - b.y);
}

#endif
