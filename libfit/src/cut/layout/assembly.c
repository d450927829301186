#include "cut/layout/assembly.h"

#include "cut/layout/seams.h"
#include "shares.h"

#include <stdlib.h>
#include <string.h>

/* A block takes about this long, which tells whether a few are worth sharing out. */
static const double BLOCK_MS = 10;

/* A wall this strict keeps to a ninth of the tolerance. */
enum { STRICTEST = 3 };

static const size_t NOT_FITTED = SIZE_MAX;

/* One footprint of the tiling. */
typedef struct {
    block_order order;
    int other_axis; /* to try if this one fails; else −1 */
    size_t block;   /* in the store */
} slot;

typedef struct {
    const assembler *shop;
    assembly *built;
    slot *slots;
    size_t count;
    size_t *waiting; /* the slots that are being fitted */
} assembling;

void block_store_release(block_store *store) {
    for (size_t i = 0; i < store->count; i++)
        block_release(&store->blocks[i]);
    free(store->blocks);
    *store = (block_store){0};
}

static bool same_order(const block_order *a, const block_order *b) {
    for (int k = 0; k < 2; k++)
        if (a->footprint.low[k] != b->footprint.low[k] || a->footprint.high[k] != b->footprint.high[k] ||
            a->strict[k] != b->strict[k])
            return false;
    return a->axis == b->axis;
}

static size_t find_block(const block_store *store, const block_order *order) {
    for (size_t i = store->count; i-- > 0;)
        if (same_order(&store->blocks[i].order, order))
            return i;
    return NOT_FITTED;
}

/* ---- Blocks as shares ---- */

static void work_block(const void *context, size_t share, share_bytes *bytes) {
    const assembling *work = context;
    cut_block block =
        block_fit(work->shop->known->brief, work->shop->design, work->slots[work->waiting[share]].order);
    share_put(bytes, &block, sizeof block);
    share_put(bytes, block.contours, block.contour_count * sizeof *block.contours);
    for (int wall = 0; wall < WALL_COUNT; wall++) {
        const wall_profile *profile = &block.walls[wall / 2][wall % 2];
        share_put(bytes, profile->marks, profile->count * sizeof *profile->marks);
    }
    block_release(&block);
}

/* NULL for nothing, and without memory, which fails the bytes. */
static void *get_array(share_bytes *bytes, size_t size) {
    void *array = size && !bytes->failed ? malloc(size) : NULL;
    if (array)
        share_get(bytes, array, size);
    bytes->failed |= size && !array;
    return array;
}

static bool take_block(void *context, size_t share, share_bytes *bytes) {
    assembling *work = context;
    block_store *store = work->shop->store;
    if (!make_room((void *)&store->blocks, store->count, &store->capacity, sizeof *store->blocks)) {
        work->built->fault.cause = CAUSE_NO_MEMORY;
        return false;
    }
    slot *filled = &work->slots[work->waiting[share]];
    filled->block = store->count++;
    cut_block *block = &store->blocks[filled->block];
    share_get(bytes, block, sizeof *block);
    block->contours = get_array(bytes, block->contour_count * sizeof *block->contours);
    for (int wall = 0; wall < WALL_COUNT; wall++) {
        wall_profile *profile = &block->walls[wall / 2][wall % 2];
        profile->marks = get_array(bytes, profile->count * sizeof *profile->marks);
    }
    if (bytes->failed)
        block->fault.cause = CAUSE_NO_MEMORY;
    if (deadline_passed(work->shop->known->brief->due))
        block->fault.cause = CAUSE_TIMEOUT;
    return !ends_search(block->fault.cause) && !(block->fault.cause && !work->shop->learns);
}

/* ---- Rounds ---- */

static void fit_waiting(assembling *work) {
    size_t count = 0;
    for (size_t i = 0; i < work->count; i++) {
        slot *each = &work->slots[i];
        if (each->block == NOT_FITTED)
            each->block = find_block(work->shop->store, &each->order);
        if (each->block == NOT_FITTED)
            work->waiting[count++] = i;
    }
    const share_round round = {count, work, work_block, take_block, BLOCK_MS * count, .noun = "blocks"};
    if (count && !run_shares(&round))
        work->built->fault.cause = CAUSE_NO_MEMORY;
}

static const cut_block *block_in(const assembling *work, const slot *each) {
    return each->block == NOT_FITTED ? NULL : &work->shop->store->blocks[each->block];
}

/* Turns each block that failed the other way, if it may. Returns whether any is now to be fitted. */
static bool note_failures(assembling *work) {
    assembly *built = work->built;
    bool turned = false;
    for (slot *each = work->slots; each < work->slots + work->count; each++) {
        const cut_block *block = block_in(work, each);
        if (!block || !block->fault.cause)
            continue;
        if (ends_search(block->fault.cause)) {
            built->fault = block->fault;
            return false;
        }
        if (work->shop->learns)
            survey_learn(work->shop->known, block, work->shop->margin);
        if (each->other_axis >= 0) {
            *each = (slot){{each->order.footprint, each->other_axis, {0, 0}}, -1, NOT_FITTED};
            turned = true;
        } else if (!built->fault.cause) {
            built->fault = block->fault;
            built->block_failed = true;
        }
    }
    return turned && !ends_search(built->fault.cause) && !(built->block_failed && !work->shop->learns);
}

/* Has a wall that is the blade's entry or exit keep closer than when its block was fitted, up to a
 * strictness. Returns whether it now does. */
static bool tighten(const assembling *work, slot *each, int axis, int side, int most) {
    const int fitted = block_in(work, each)->order.strict[side];
    if (each->order.axis == axis || fitted >= most)
        return false;
    each->order.strict[side] = fitted + 1;
    return true;
}

/* Measures every seam between blocks that passed. Returns whether any block is to be fitted more strictly. */
static bool check_seams(assembling *work, cut_fault *fault) {
    const cut_brief *brief = work->shop->known->brief;
    located_extreme gap = {0};
    located_extreme crease = {0};
    bool tightened = false;
    for (slot *low = work->slots; low < work->slots + work->count; low++)
        for (slot *high = work->slots; high < work->slots + work->count; high++)
            for (int axis = AXIS_X; axis <= AXIS_Y && block_in(work, low) && block_in(work, high); axis++) {
                const seam_fit fit = seam_between(brief, block_in(work, low), block_in(work, high), axis);
                extreme_offer(&gap, fit.gap.value, fit.gap.point);
                extreme_offer(&crease, fit.crease.value, fit.crease.point);
                const bool creased = brief->crease > 0 && fit.crease.value > brief->crease;
                const int most = creased ? STRICTEST : fit.gap.value > brief->tolerance ? 1 : 0;
                tightened |= tighten(work, low, axis, 1, most);
                tightened |= tighten(work, high, axis, 0, most);
            }
    for (slot *each = work->slots; each < work->slots + work->count; each++)
        if (block_in(work, each) && !same_order(&block_in(work, each)->order, &each->order))
            each->block = NOT_FITTED;
    work->built->gap = gap.value;
    work->built->crease = crease.value;
    *fault = gap.value > brief->tolerance                        ? (cut_fault){CAUSE_SEAM, gap.point}
             : brief->crease > 0 && crease.value > brief->crease ? (cut_fault){CAUSE_CREASE, crease.point}
                                                                 : (cut_fault){0};
    return tightened;
}

/* False where the survey already rules out a footprint. */
static bool open_slots(assembling *work, const tiling *tiles) {
    for (size_t i = 0; i < tiles->count; i++) {
        int axes[2];
        const int count = survey_axes(work->shop->known, tiles->footprints[i], axes);
        if (!count)
            return false;
        work->slots[work->count++] =
            (slot){{tiles->footprints[i], axes[0], {0, 0}}, count > 1 ? axes[1] : -1, NOT_FITTED};
    }
    return true;
}

static void fill_slots(assembling *work) {
    assembly *built = work->built;
    for (;;) {
        fit_waiting(work);
        if (note_failures(work))
            continue;
        if (ends_search(built->fault.cause) || (built->block_failed && !work->shop->learns))
            return;
        cut_fault seam_fault;
        if (!check_seams(work, &seam_fault)) {
            built->fault = built->fault.cause ? built->fault : seam_fault;
            return;
        }
    }
}

void assemble(assembly *built, const assembler *shop, const tiling *tiles) {
    free(built->members);
    *built = (assembly){.members = malloc((tiles->count + 1) * sizeof *built->members)};
    assembling work = {shop, built, calloc(tiles->count + 1, sizeof(slot)), 0, built->members};
    if (!built->members || !work.slots)
        built->fault.cause = CAUSE_NO_MEMORY;
    else if (!open_slots(&work, tiles))
        built->fault.cause = CAUSE_STOCK;
    else
        fill_slots(&work);
    for (size_t i = 0; i < work.count; i++) {
        const cut_block *block = block_in(&work, &work.slots[i]);
        if (block && !block->fault.cause && block->contour_count)
            built->members[built->count++] = work.slots[i].block;
    }
    free(work.slots);
}
