/* The line in which an upright plane cuts the design. It runs along one axis, and has gaps where the design
 * has none of itself: outside its outline, and in its holes. */
#ifndef FIT_CUT_SLICE_H
#define FIT_CUT_SLICE_H

#include "cut/design/relief.h"

/* The part that lies in one triangle. */
typedef struct {
    double from, to;      /* along the axis */
    double height, slope; /* at `from` */
    double lean;          /* the triangle's slope across the plane */
    uint32_t triangle;
} chord;

static inline double chord_height(const chord *line, double along) {
    return line->height + line->slope * (along - line->from);
}

/* Starts zeroed, and can be taken again and again. */
typedef struct {
    int axis;
    double across; /* the plane's place on the other axis */
    chord *chords; /* ascending and disjoint */
    size_t count, capacity;

    /* Room for the chords of one bin, hidden ones too, and for their ends */
    chord *crossed;
    double *ends;
    size_t crossed_capacity;
} slice;

/* Slices the design from `from` to `to` on the axis. False without memory. */
bool slice_take(slice *line, const relief *design, int axis, double across, double from, double to);
void slice_release(slice *line);

/* Joins chords into longer ones that keep within `accuracy` of them, in height. */
void slice_simplify(slice *line, double accuracy);

/* The index of the first chord that ends past a place; the count where there is none. */
size_t slice_first_past(const slice *line, double along);

/* The chord at a place, or within `reach` of it. NULL in a gap. */
const chord *slice_at(const slice *line, double along, double reach);

#endif
