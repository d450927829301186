/* What a blade can hold, as a test and as inequalities. */
#ifndef FIT_LIMITS_H
#define FIT_LIMITS_H

#include "optimiser/moving_piece.h"

/* The options' limits in local coordinates. With a blade, those on bending apply to all of it. */
typedef struct {
    elastica_limits of;
    double blade_length;
} local_limits;

local_limits limits_for(const elastica_options *options, double scale);
bool limits_any(const local_limits *limits);
bool limits_bending(const local_limits *limits); /* any but those on length */

/* The field of the first limit that the piece breaks, as "limits/stable"; NULL where all hold. */
const char *limits_broken_by(const local_limits *limits, const bare_piece *piece);

/* How far the piece is beyond the limit that it breaks most, as a share of that limit; 0 where all hold. */
double limits_excess(const local_limits *limits, const bare_piece *piece);

/* Such a field, for a message. */
const char *limit_in_words(const char *field);

/* The force, two lengths, two rows at each of seven probes, and three extremes. */
enum { MAX_LIMIT_ROWS = 20 };

/* Writes rows that must be ≤ 0, and returns how many: the same for every piece. The first is the force's
 * bound, which always applies. */
int limits_rows(const local_limits *limits, const moving_piece *piece, derivative_row *rows);

#endif
