#include "answer/damage.h"

#include <math.h>
#include <stdio.h>

/* A reach is known to about a tenth of this share of the blade. */
static const double UNSURE = 2e-5;

void damage_add_piece(blade_damage *damage, const elastica_piece *piece) {
    if (!(piece->blade.length > 0) || isnan(piece->blade.reach[0]))
        return;
    for (int side = 0; side < 2; side++)
        if (piece->blade.reach[side] > UNSURE * piece->blade.length)
            damage->reach[side] = fmax(damage->reach[side], piece->blade.reach[side]);
    if (piece->blade.crosses_itself)
        damage->crossing_blades++;
}

void damage_end_part(blade_damage *damage, double allowed) {
    const double kinder = fmin(damage->reach[0], damage->reach[1]);
    if (kinder > allowed) {
        damage->ruined_parts++;
        damage->deepest = fmax(damage->deepest, kinder);
    }
    damage->reach[0] = 0;
    damage->reach[1] = 0;
}

bool describe_damage(const blade_damage *damage, char text[DAMAGE_TEXT_SIZE]) {
    if (!damage->ruined_parts && !damage->crossing_blades)
        return false;
    int used = 0;
    if (damage->ruined_parts)
        used += snprintf(
            text, DAMAGE_TEXT_SIZE,
            "The blade's spare ends would melt into the part, whichever side is kept: by %.3g on the "
            "kinder side. ",
            damage->deepest);
    if (damage->crossing_blades)
        used += snprintf(text + used, DAMAGE_TEXT_SIZE - used,
                         "The blade coils, and crosses itself, in %zu piece%s. ", damage->crossing_blades,
                         damage->crossing_blades == 1 ? "" : "s");
    snprintf(
        text + used, DAMAGE_TEXT_SIZE - used,
        "Do not cut from these poses; /v1/cut (elasticad cut) plans blocks that leave the part standing.");
    return true;
}
