/* Seeded designs whose corners are known, as they arrive: sampled, rounded or jittered. Sizes are in
 * millimetres, for a tolerance of DESIGN_TOLERANCE. */
#ifndef TESTS_CURVE_DESIGNS_H
#define TESTS_CURVE_DESIGNS_H

#include "curve/path.h"

#include <stdint.h>

#define DESIGN_TOLERANCE 0.1

enum { MOST_DESIGN_POINTS = 8000, MOST_DESIGN_CORNERS = 64 };

typedef struct {
    elastica_point points[MOST_DESIGN_POINTS];
    vec corners[MOST_DESIGN_CORNERS];
    size_t count, corner_count;
    bool closed;
} design;

typedef enum {
    DESIGN_WAVE,
    DESIGN_ELLIPSE,
    DESIGN_FILLETS,
    DESIGN_CHAMFERS,
    DESIGN_SAW,
    DESIGN_NOTCHES,
    DESIGN_KNUCKLES,
    DESIGN_KINDS
} design_kind;

/* Points about `spacing` apart, of which none but the corners turns by over 8°. With `bare_lines` a straight
 * stretch has only its ends. */
void design_draw(design *drawn, design_kind kind, double spacing, bool bare_lines, uint64_t *seed);

void design_round(design *drawn, double grid);

/* Moves each point by less than `radius`. */
void design_jitter(design *drawn, double radius, uint64_t *seed);

void design_turn(design *drawn, double angle);

typedef struct {
    size_t invented, lost;
} corner_faults;

/* Pairs the path's corners with the design's that are within `reach`. */
corner_faults design_compare(const design *drawn, const source_path *p, double reach);

typedef enum {
    STATIONS_STANDARD,
    STATIONS_SPARSE,
    STATIONS_COSINE,
    STATIONS_STRADDLING,
    STATIONS_KINDS
} foil_stations;

typedef struct {
    double thickness, camber, crest; /* shares of the chord */
    bool sharp_nose;                 /* a biconvex section, in place of NACA's four-digit one */
    bool open_tail;
} foil;

/* The point at x = root², on the upper side where `root` is positive. */
vec foil_point(const foil *section, double root);

/* In Selig's order. `per_side` is for the two cosine spacings. Sets no corners. */
void design_foil(design *drawn, const foil *section, foil_stations stations, int per_side);

#endif
