/* End points and tangents leave only one-dimensional branches of shapes, and limits leave only stretches of
 * those, often short and far from any valley. A descent under limits takes as long as moving two hundred
 * shapes onto the branches. So thousands are moved there, and only the best that obey the limits, or nearly
 * do, are descended. */
#include "fit/branches.h"

/* Chosen on 200 cubics under binding limits, against the best of 100 random starts. */
enum { THOROUGH_DRAWS = 8192, QUICK_DRAWS = 4096, SHORTLISTED = 24 };

/* A shape that breaks a limit by less than this share may lie beside a stretch that no shape was drawn in. */
static const double NEARLY_OBEYING = 0.12;

/* A shape's misfit can fall by about this factor on the way to the end of its stretch. */
static const double PROMISING = 2.5;

/* The closest shapes from different valleys, best first. */
typedef struct {
    candidate entries[SHORTLISTED + 1];
    int count;
} shortlist;

/* Taut shapes all have nearly the same numbers, and differ in where their middles point. */
static bool are_alike(const bare_piece *one, const bare_piece *other) {
    const double most_radians = 0.15;
    return same_valley(one->shape, other->shape) &&
           fabs(wrap_angle(one->angle - other->angle)) < most_radians;
}

static void shortlist_offer(shortlist *list, candidate offered) {
    int place = 0;
    while (place < list->count && !are_alike(&list->entries[place].bare, &offered.bare))
        place++;
    if (place < list->count && list->entries[place].misfit <= offered.misfit)
        return;
    if (place == list->count && list->count < SHORTLISTED)
        list->count++;
    for (; place > 0 && list->entries[place - 1].misfit > offered.misfit; place--)
        list->entries[place] = list->entries[place - 1];
    list->entries[place] = offered;
}

/* Under tension the middle is all but straight, so the ends tell which way a shape bends. */
static void descend_shortlist(const shortlist *list, single_fitting *fitting) {
    for (int i = 0; i < list->count && list->entries[i].misfit < PROMISING * fitting->best.misfit; i++) {
        const bare_piece *start = &list->entries[i].bare;
        moving_piece piece = moving_piece_of(*start, FORM_ANY);
        piece.bend = piece_at(start, 0.5).angle < piece_at(start, -0.5).angle ? -1 : 1;
        fitting_scout(fitting, piece);
    }
}

void descend_branches(const coarse_curve *coarse, bool thorough, single_fitting *fitting) {
    shortlist obeying = {0};
    shortlist nearly = {0};
    uint64_t seed = 1;
    const int draws = thorough ? THOROUGH_DRAWS : QUICK_DRAWS;
    for (int drawn = 0; drawn < draws && !deadline_passed(fitting->problem.due); drawn += LANES) {
        piece_shape shapes[LANES];
        for (int i = 0; i < LANES; i++)
            shapes[i] = table_draw(&seed);
        candidate found[LANES];
        const int count = search_branches(coarse, shapes, found);
        for (int i = 0; i < count; i++) {
            if (!(found[i].misfit < PROMISING * fitting->best.misfit))
                continue;
            const double excess = limits_excess(&fitting->problem.limits, &found[i].bare);
            if (excess < NEARLY_OBEYING)
                shortlist_offer(excess > 0 ? &nearly : &obeying, found[i]);
        }
    }
    descend_shortlist(&obeying, fitting);
    descend_shortlist(&nearly, fitting);
}
