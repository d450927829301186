/* Joins strands end to end, once it is known which end goes with which. */
#ifndef API_FORMATS_HEAL_JOIN_H
#define API_FORMATS_HEAL_JOIN_H

#include "formats/heal/healer.h"

/* partners[end] is the end that it joins, or NO_INDEX. A path takes the place, the style and the direction
 * of its earliest strand. It is closed where its own two ends are partners or, given `junctions`, share one.
 */
bool join_strands(healer *heal, const size_t *partners, const junction_end *junctions);

#endif
