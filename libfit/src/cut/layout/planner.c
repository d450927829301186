/* The survey foretells, the tiling chooses, and the assembly finds out. Each block that fails corrects the
 * survey, until a tiling holds or a cell is left that no block can take. Even grids, whose lines need not be
 * the lattice's, are then tried where they would need fewer blocks. */
#include "cut/layout/planner.h"

#include "cut/layout/mending.h"

#include <stdlib.h>

enum {
    ROUNDS_A_MARGIN = 3, /* after so many rounds, a failure rules out one more cell around it */
    MOST_ROUNDS = 60,
    MOST_EVEN_GRIDS = 24, /* that get as far as being fitted */
    MOST_SOFTENINGS = 4
};

/* A crease falls about as the distance does, so where one is too sharp, sections aim this much closer. */
static const double SOFTENING = 0.45;

void block_plan_release(block_plan *plan) {
    block_store_release(&plan->store);
    free(plan->built.members);
    plan->built = (assembly){0};
}

/* A gentle design needs no more blocks than the stock and the blades' lengths ask for. */
static void tile_at_best(assembler *shop, tiling *tiles, assembly *built) {
    shop->learns = false;
    if (!tiling_find(tiles, shop->known))
        built->fault.cause = CAUSE_NO_MEMORY;
    else if (tiles->obstacle.cause)
        built->fault = tiles->obstacle;
    else
        assemble(built, shop, tiles);
}

static void tile_and_learn(assembler *shop, tiling *tiles, assembly *built) {
    built->fault.cause = survey_fit(shop->known, shop->design);
    shop->learns = true;
    for (int round = 0; round < MOST_ROUNDS && !ends_search(built->fault.cause); round++) {
        if (!(round ? tiling_mend : tiling_find)(tiles, shop->known)) {
            built->fault.cause = CAUSE_NO_MEMORY;
            return;
        }
        shop->margin = round / ROUNDS_A_MARGIN;
        assemble(built, shop, tiles);
        if (tiles->obstacle.cause && !ends_search(built->fault.cause))
            built->fault = tiles->obstacle;
        if (tiles->obstacle.cause || !built->block_failed)
            return;
    }
}

static bool is_wide_enough(const assembler *shop, const int parts[2]) {
    for (int axis = AXIS_X; axis <= AXIS_Y; axis++)
        if (rectangle_side(shop->design->bounds, axis) / parts[axis] < shop->known->grid->narrowest[axis])
            return false;
    return true;
}

/* Puts the footprint that holds a place first. */
static void start_at(tiling *tiles, vec3 place) {
    for (size_t i = 0; i < tiles->count; i++) {
        const rectangle footprint = tiles->footprints[i];
        if (place[0] >= footprint.low[0] && place[0] <= footprint.high[0] && place[1] >= footprint.low[1] &&
            place[1] <= footprint.high[1]) {
            tiles->footprints[i] = tiles->footprints[0];
            tiles->footprints[0] = footprint;
            return;
        }
    }
}

/* Replaces the assembly with the first even grid that passes, from those of fewer than `most` blocks. A grid
 * is likeliest to fail where the last one did, so that block is fitted first. */
static void try_even_grids(assembler *shop, tiling *tiles, size_t most, assembly *built) {
    assembly even = {0};
    vec3 hardest = {0};
    int fitted = 0;
    shop->learns = false;
    for (int count = 1; count < (int)most && fitted < MOST_EVEN_GRIDS; count++)
        for (int columns = 1; columns <= count; columns++) {
            const int parts[2] = {columns, count / columns};
            if (count % columns || !is_wide_enough(shop, parts))
                continue;
            const size_t stored = shop->store->count;
            even.fault.cause = CAUSE_NO_MEMORY;
            if (tiling_even(tiles, shop->design->bounds, parts)) {
                start_at(tiles, hardest);
                assemble(&even, shop, tiles);
            }
            if (!even.fault.cause || ends_search(even.fault.cause)) {
                free(built->members);
                *built = even;
                return;
            }
            if (shop->store->count > stored) {
                fitted++;
                hardest = even.fault.place;
            }
        }
    free(even.members);
}

static block_plan plan_on(const cut_brief *brief, const relief *design, const lattice *grid) {
    block_plan plan = {0};
    assembly *built = &plan.built;
    survey known;
    tiling tiles = {0};
    assembler shop = {.design = design, .known = &known, .store = &plan.store};
    built->fault.cause = survey_start(&known, brief, design, grid);
    if (!built->fault.cause) {
        tile_at_best(&shop, &tiles, built);
        if (built->fault.cause && !ends_search(built->fault.cause))
            tile_and_learn(&shop, &tiles, built);

        /* Blocks in line meet more smoothly, so a few more of them may do without a softening. */
        if (!built->fault.cause || built->fault.cause == CAUSE_CREASE)
            try_even_grids(&shop, &tiles, built->fault.cause ? built->count * 5 / 4 + 1 : built->count,
                           built);
    }
    free(tiles.footprints);
    free(known.cells);
    return plan;
}

block_plan plan_blocks(const cut_brief *brief, const relief *design) {
    block_plan plan = {0};
    lattice grid;
    plan.built.fault.cause = lattice_init(&grid, brief, design);
    if (!plan.built.fault.cause)
        plan = plan_on(brief, design, &grid);
    cut_brief softer = *brief;
    for (int round = 0; round < MOST_SOFTENINGS && plan.built.fault.cause == CAUSE_CREASE; round++) {
        softer.aim *= SOFTENING;
        block_plan next = plan_on(&softer, design, &grid);
        const cut_cause cause = next.built.fault.cause;
        if (cause && cause != CAUSE_CREASE && !ends_search(cause)) {
            block_plan_release(&next);
            break;
        }
        block_plan_release(&plan);
        plan = next;
    }
    lattice_release(&grid);
    return plan;
}
