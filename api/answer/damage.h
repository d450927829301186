/* What the spare ends of the blades would do to a part that is cut from the poses of a fit. */
#ifndef API_ANSWER_DAMAGE_H
#define API_ANSWER_DAMAGE_H

#include <elastica/elastica.h>

/* Starts zeroed. */
typedef struct {
    double reach[2]; /* the furthest to each side of the part at hand */
    size_t ruined_parts;
    double deepest; /* of those, on the kinder side */
    size_t crossing_blades;
} blade_damage;

void damage_add_piece(blade_damage *damage, const elastica_piece *piece);

/* Ends a path or a surface, whose pieces are within `allowed` of it. */
void damage_end_part(blade_damage *damage, double allowed);

/* False where there is nothing to warn of. */
enum { DAMAGE_TEXT_SIZE = 512 };
bool describe_damage(const blade_damage *damage, char text[DAMAGE_TEXT_SIZE]);

#endif
