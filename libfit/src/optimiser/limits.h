/* What a blade can hold, as a test and as inequalities. */
#ifndef FIT_LIMITS_H
#define FIT_LIMITS_H

#include "optimiser/moving_piece.h"

/* The options' limits in local coordinates. With a blade, those on bending apply to all of it. */
typedef struct {
    elastica_limits of;
    double blade_length;
} limits;

limits limits_for(const elastica_options *options, double scale);
bool limits_any(const limits *l);
bool limits_bending(const limits *l); /* any but those on length */

/* The field of the first limit that the piece breaks, as "limits/stable"; NULL where all hold. */
const char *limits_broken_by(const limits *l, const bare_piece *r);

/* How far the piece is beyond the limit that it breaks most, as a share of that limit; 0 where all hold. */
double limits_excess(const limits *l, const bare_piece *r);

/* Such a field, for a message. */
const char *limit_in_words(const char *field);

/* The force, two lengths, two rows at each of seven probes, and three extremes. */
enum { MAX_LIMIT_ROWS = 20 };

/* Writes rows that must be ≤ 0, and returns how many: the same for every piece. The first is the force's
 * bound, which always applies. */
int limits_rows(const limits *l, const moving_piece *k, row *rows);

#endif
