/* What a chain is judged by, with derivatives. The unknowns run slide, offset, m, a, b from seam to seam, so
 * a strip depends on seven in a row, and a crease on twelve. */
#ifndef FIT_SURFACE_RESIDUALS_H
#define FIT_SURFACE_RESIDUALS_H

#include "surface/chain/banded.h"
#include "surface/chain/layout.h"

enum { SLIDE, OFFSET, SHAPE_M, SHAPE_A, SHAPE_B, A_SEAM, NEXT_SLIDE = A_SEAM, NEXT_OFFSET, A_STRIP };
enum { MOST_STRIP_SAMPLES = 160, MOST_BOUNDS = MAX_LIMIT_ROWS + 6 };

typedef struct {
    double value, by[A_STRIP];
} strip_residual;

/* It should stay below 0 by a `margin`. */
typedef struct {
    double value, by[BAND_WIDTH], margin;
} chain_bound;

typedef struct {
    int first_crease, bound_count; /* the force's bound is the first, and those on creases are the last */
    chain_bound bounds[MOST_BOUNDS];
    bool joined;                   /* smoothly, to the next strip */
    double crease[BAND_WIDTH + 1]; /* the angle to it, as a share of what is allowed, and its derivatives */
    strip_residual *distances;
} strip_residuals;

/* What stays the same while a chain is solved, for each seam. */
typedef struct {
    double base, width; /* its arc length is base + slide·width */
    vec normal;
    double ratio;
    int bend; /* the sign of curvature that no_inflection holds its strip to */
} seam_frame;

typedef struct {
    const chain_layout *layout;
    const plane_section *section;
    seam_frame *frames;
    int sample_count;
    double fractions[MOST_STRIP_SAMPLES];
} chain_problem;

void chain_problem_frame(chain_problem *problem);

/* Completes the seams, and fills in each strip's residuals. False where the shapes are no curves to work
 * with.
 */
bool chain_residuals(const chain_problem *problem, chain_seam *seams, strip_residuals *strips);

#endif
