#include "batten/batten.h"

#include <stdlib.h>
#include <string.h>

/* In radians. Newton's method converges quadratically, so a step this small leaves only rounding. */
static const double LAST_STEP = 1e-9;

/* A share of the whole bend. A batten that cannot be bent this much further has slid out. */
static const double LEAST_ADVANCE = 1.0 / 4096;

/* A gentle batten takes 4 steps, and one on the verge of sliding out about 10. */
enum { MOST_STEPS = 16 };

/* A bay's pull falls to about a quarter at each duck, so trouble shows within this many of its cause. */
enum { BLAME_REACH = 3 };

/* One duck's balance of moments, a row of a symmetric matrix: tridiagonal, but for a ring's last column. */
typedef struct {
    double diagonal, next, last;
    double value; /* the right side, and then the unknown: the batten's angle from the chord after the duck */
} balance;

typedef struct {
    batten *strip;
    bay *trial;
    balance *balances;
    double share;   /* of every turn and clamp angle */
    size_t trouble; /* the duck at which the last trial failed */
} bending;

static size_t duck_after(const batten *strip, size_t index) {
    return index + 1 < strip->duck_count ? index + 1 : 0;
}

/* A bay's angles are these plus the unknowns of its two ducks. A clamp's unknown is 0. */
static void known_angles(const bending *work, size_t index, double angle[2]) {
    const duck_layout *start = &work->strip->ducks[index];
    const duck_layout *end = &work->strip->ducks[duck_after(work->strip, index)];
    angle[0] = work->share * start->clamp_angle;
    angle[1] = work->share * (end->turn + end->clamp_angle);
}

/* Adds a bay's moments, linear in its angles about its present shape, to the balances of its ducks. */
static void add_bay(const bending *work, size_t index) {
    const bay *current = &work->trial[index];
    const duck_layout *ducks = work->strip->ducks;
    const size_t ends[2] = {index, duck_after(work->strip, index)};
    const double chord = ducks[index].chord;
    double known[2];
    known_angles(work, index, known);
    for (int end = 0; end < 2; end++) {
        double moment = current->moment[end];
        for (int turned = 0; turned < 2; turned++)
            moment += current->stiffness[end][turned] * (known[turned] - current->angle[turned]);
        work->balances[ends[end]].value -= moment / chord;
        work->balances[ends[end]].diagonal += current->stiffness[end][end] / chord;
    }
    if (ducks[ends[0]].clamped || ducks[ends[1]].clamped)
        return;
    double *coupling = ends[1] ? &work->balances[index].next : &work->balances[0].last;
    *coupling = current->stiffness[0][1] / chord;
}

static void set_up_balances(const bending *work) {
    const batten *strip = work->strip;
    memset(work->balances, 0, strip->duck_count * sizeof *work->balances);
    for (size_t i = 0; i < strip->bay_count; i++)
        add_bay(work, i);
    for (size_t i = 0; i < strip->duck_count; i++)
        if (strip->ducks[i].clamped)
            work->balances[i] = (balance){.diagonal = 1};
}

/* Gauss's elimination. The matrix is the energy's Hessian, so a pivot that is not positive shows that the
 * batten is unstable. */
static bool solve_balances(bending *work) {
    const size_t count = work->strip->duck_count;
    balance *last = &work->balances[count - 1];
    for (balance *row = work->balances; row <= last; row++) {
        work->trouble = (size_t)(row - work->balances);
        if (!(row->diagonal > 0))
            return false;
        if (row == last)
            break;
        if (row + 1 == last) {
            row->next += row->last;
            row->last = 0;
        }
        const double to_next = row->next / row->diagonal;
        const double to_last = row->last / row->diagonal;
        row[1].diagonal -= to_next * row->next;
        row[1].last -= to_next * row->last;
        row[1].value -= to_next * row->value;
        last->diagonal -= to_last * row->last;
        last->value -= to_last * row->value;
    }
    last->value /= last->diagonal;
    for (size_t i = count - 1; i--;) {
        balance *row = &work->balances[i];
        row->value = (row->value - row->next * row[1].value - row->last * last->value) / row->diagonal;
    }
    return true;
}

/* Returns the largest change of an angle, which is infinite where a bay slides out. */
static double move_bays(bending *work) {
    double largest = 0;
    for (size_t i = 0; i < work->strip->bay_count; i++) {
        bay *current = &work->trial[i];
        double angle[2];
        known_angles(work, i, angle);
        angle[0] += work->balances[i].value;
        angle[1] += work->balances[duck_after(work->strip, i)].value;
        const double change = greater(fabs(angle[0] - current->angle[0]), fabs(angle[1] - current->angle[1]));
        if (change > largest) {
            largest = change;
            work->trouble = i;
        }
        if (!bay_step_towards(current, angle)) {
            work->trouble = i;
            return INFINITY;
        }
    }
    return largest;
}

/* Newton's method on all the bays at once, from the last stable batten. */
static bool settle(bending *work, deadline due) {
    memcpy(work->trial, work->strip->bays, work->strip->bay_count * sizeof *work->trial);
    double previous = INFINITY;
    for (int step = 0; step < MOST_STEPS && !deadline_passed(due); step++) {
        work->strip->iterations++;
        set_up_balances(work);
        const double change = solve_balances(work) ? move_bays(work) : INFINITY;
        if (change <= LAST_STEP)
            return true;
        if (!(change < previous))
            return false;
        previous = change;
    }
    return false;
}

/* Of the bays near a duck, the one that has slid furthest out. */
static size_t loosest_near(const batten *strip, size_t centre) {
    const long count = (long)strip->bay_count;
    const bool closed = strip->duck_count == strip->bay_count;
    size_t loosest = centre < strip->bay_count ? centre : centre - 1;
    for (long i = (long)centre - BLAME_REACH; i <= (long)centre + BLAME_REACH; i++) {
        const long index = closed ? (i + count) % count : i;
        if (index >= 0 && index < count && strip->bays[index].stretch > strip->bays[loosest].stretch)
            loosest = (size_t)index;
    }
    return loosest;
}

/* Most battens take their whole bend at once. The others take it in halves, quarters and so on. */
static elastica_status bend_by_stages(bending *work, deadline due) {
    batten *strip = work->strip;
    double reached = 0;
    double advance = 1;
    while (reached < 1) {
        work->share = lesser(reached + advance, 1);
        if (settle(work, due)) {
            memcpy(strip->bays, work->trial, strip->bay_count * sizeof *strip->bays);
            reached = work->share;
            continue;
        }
        if (deadline_passed(due))
            return ELASTICA_TIMEOUT;
        advance = (work->share - reached) / 2;
        if (advance < LEAST_ADVANCE) {
            strip->loose_bay = loosest_near(strip, work->trouble);
            return ELASTICA_NOT_CONVERGED;
        }
    }
    return ELASTICA_OK;
}

elastica_status batten_bend(batten *strip, deadline due) {
    const bay straight = bay_straight();
    for (size_t i = 0; i < strip->bay_count; i++)
        strip->bays[i] = straight;
    bending work = {.strip = strip,
                    .trial = malloc(strip->duck_count * sizeof *work.trial),
                    .balances = malloc(strip->duck_count * sizeof *work.balances)};
    const elastica_status status =
        work.trial && work.balances ? bend_by_stages(&work, due) : ELASTICA_NO_MEMORY;
    free(work.trial);
    free(work.balances);
    return status;
}
