/* Tells of the ends that healing left apart, though the designer may have meant them to meet. */
#include "formats/heal/healer.h"
#include "text/buffer.h"

#include <stdlib.h>

/* Ends nearly meet within the greater of these, which is about what goes unseen on a screen. */
#define NEAR_GAPS 20
#define NEAR_OF_DRAWING 2e-3

/* A gap is at most this share of the strands beside it. More is a row of dashes. */
#define GAP_OF_STRAND 0.2

/* The cosine of 5°. Two strands that leave side by side within this are hatching, or the sides of a slot. */
#define SIDE_BY_SIDE 0.996

enum { MAX_PLACES_NAMED = 3 };

typedef struct {
    gap_tally gaps;
    byte_buffer places;
} gap_list;

static bool note_gap(healer *heal, gap_list *list, point3 place, double width) {
    if (list->gaps.count++ < MAX_PLACES_NAMED)
        buffer_printf(&list->places, "%s(%.6g, %.6g)", list->places.size ? ", " : "", place.x + 0.0,
                      place.y + 0.0);
    else if (list->gaps.count == MAX_PLACES_NAMED + 1)
        buffer_text(&list->places, " and elsewhere");
    list->gaps.widest = fmax(list->gaps.widest, width);
    return (buffer_string(&list->places) &&
            drawing_mark_at(heal->reader->into, (drawing_mark){{place.x, place.y}, false})) ||
           reader_no_memory(heal->reader);
}

/* Takes the ends that have company out of all later gatherings. */
static void set_aside(junction_end *ends, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (ends[i].members != 1)
            ends[i].members = 0;
}

static bool warn_of_unlike_ends(healer *heal, junction_end *ends, size_t count) {
    const strand *strands = heal->set->strands.items;
    for (size_t i = 0; i < count; i++)
        ends[i].group = strands[i / 2].plane;
    gap_list list = {0};
    bool ok = junctions_gather(heal->reader, ends, count, heal->gap);
    for (size_t i = 0; ok && i < count; i++)
        if (ends[i].members > 1)
            ok = note_gap(heal, &list, ends[i].point, 0);
    const bool names_part = heal->reader->into->source == SOURCE_SVG && !heal->reader->options->heal_given;
    if (ok && list.gaps.count)
        ok = drawing_warn(
                 heal->reader->into,
                 "Did not join paths of different %slayer or colour that meet in %zu place%s, at %s.%s",
                 names_part ? "name, " : "", list.gaps.count, list.gaps.count == 1 ? "" : "s",
                 list.places.data, names_part ? " Give heal to join those that differ only in name." : "") ||
             reader_no_memory(heal->reader);
    buffer_release(&list.places);
    for (size_t i = 0; i < count; i++)
        ends[i].group = strands[i / 2].group;
    set_aside(ends, count);
    return ok;
}

static bool is_near_miss(const healer *heal, size_t a, size_t b, double width) {
    const trail one = strand_nodes(heal->set, a / 2);
    const trail other = strand_nodes(heal->set, b / 2);
    return width <= GAP_OF_STRAND * fmin(trail_reach(&one), trail_reach(&other)) &&
           (a / 2 == b / 2 ||
            point2_dot(leaving_direction(heal, a), leaving_direction(heal, b)) < SIDE_BY_SIDE);
}

/* To two digits, and a little over, so that the advice works when it is typed back. */
static double rounded_up(double width) {
    const double step = pow(10, floor(log10(width)) - 1);
    return ceil(1.001 * width / step) * step;
}

static bool warn_of_near_misses(healer *heal, junction_end *ends, size_t count) {
    const double near = fmax(NEAR_GAPS * heal->gap, NEAR_OF_DRAWING * heal->size);
    gap_list list = {0};
    bool ok = junctions_gather(heal->reader, ends, count, near / 4) &&
              junctions_gather(heal->reader, ends, count, near);
    for (size_t a = 0; ok && a < count; a++) {
        const size_t b = ends[a].next;
        if (ends[a].members == 2 && is_near_miss(heal, a, b, junction_distance(ends, a, b)))
            ok = note_gap(heal, &list, point3_scaled(point3_sum(ends[a].point, ends[b].point), 0.5),
                          junction_distance(ends, a, b));
    }
    const bool one = list.gaps.count == 1;
    if (ok && list.gaps.count)
        ok = drawing_warn(
                 heal->reader->into,
                 "Left %zu gap%s of up to %.2g open where ends nearly meet, at %s. heal=%.2g would close %s.",
                 list.gaps.count, one ? "" : "s", list.gaps.widest, list.places.data,
                 rounded_up(list.gaps.widest), one ? "it" : "them") ||
             reader_no_memory(heal->reader);
    buffer_release(&list.places);
    return ok;
}

bool warn_of_loose_ends(healer *heal) {
    const size_t count = 2 * heal->set->strands.count;
    junction_end *ends = junctions_new(heal->reader, heal->set);
    bool ok = ends && junctions_gather(heal->reader, ends, count, heal->gap);
    if (ok)
        set_aside(ends, count);
    ok = ok && (heal->group_count == 1 || warn_of_unlike_ends(heal, ends, count)) &&
         warn_of_near_misses(heal, ends, count);
    free(ends);
    return ok;
}
