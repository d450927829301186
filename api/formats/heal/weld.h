/* Closes the gap between two ends. */
#ifndef API_FORMATS_HEAL_WELD_H
#define API_FORMATS_HEAL_WELD_H

#include "formats/heal/healer.h"

/* Moves the last node of one trail and the first of the next to one point, counts the gap, and adds the
 * move to `drift`. Where that would go further than the healer allows, it leaves them for a line to bridge.
 */
bool weld(healer *heal, trail_node *last, trail_node *next, strand_drift *drift);

#endif
