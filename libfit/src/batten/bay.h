/* A bay: the stretch of a batten between two ducks.
 *
 * The batten slides through its ducks, so nothing pushes along it, and κ²/2 = force · tangent everywhere. At
 * a shape's middle that reads a = m²/2, which leaves m and b to meet the angles at the two ends. */
#ifndef FIT_BAY_H
#define FIT_BAY_H

#include "core/bare_piece.h"

/* Indices 0 and 1 are the start and the end. Angles are measured from the chord, whose length is 1. */
typedef struct {
    piece_shape shape;
    double angle[2];
    double moment[2];        /* that holds the end, the energy's derivative by its angle: −κ and +κ */
    double stiffness[2][2];  /* the moments' derivatives by the angles */
    double m_by[2], b_by[2]; /* the shape's, likewise */
    double stretch;          /* the length */
} bay;

bay bay_straight(void);

/* One step of Newton's method towards these angles. False, with the bay spoilt, where it lands on a shape
 * that would slide out even with both its ends kept from turning. */
bool bay_step_towards(bay *current, const double angle[2]);

/* The bay as a piece that starts at 0, on a chord of that length and direction. */
bare_piece bay_piece(const bay *current, double chord, double direction);

#endif
