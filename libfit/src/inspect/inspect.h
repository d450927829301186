/* A fit beside its input, for drawing it. The api layer uses this; it is no part of the installed library. */
#ifndef FIT_INSPECT_H
#define FIT_INSPECT_H

#include <elastica/elastica.h>

typedef struct inspector inspector;

/* The curve as a fit with these options sees it. NULL without memory. */
inspector *inspector_new(const elastica_curve *curve, const elastica_options *options);
void inspector_free(inspector *in);

/* The input as a polyline that the eye cannot tell from it, owned by the inspector. NULL without memory. */
const elastica_point *inspector_polyline(inspector *in, size_t *count);

/* The distance from each of `count` states along a piece to the stretch of the input that it spans. */
void inspector_deviations(const inspector *in, const elastica_piece *piece, const elastica_state *states,
                          size_t count, double *deviations);

/* `count` ≥ 2 points of the published initial guess for a piece's span. False where there is none. */
bool inspector_guess(const inspector *in, const elastica_piece *piece, size_t count, elastica_point *points);

#endif
