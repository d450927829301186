/* Strand i has the ends 2i (its start) and 2i + 1. A path goes on where exactly two ends meet: at a branch
 * there is no telling which way the designer meant. */
#include "formats/dxf/chain.h"

#include "formats/dxf/junctions.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* Ends touch within the least of these. The median keeps a stray entity far away from widening the gap. */
#define GAP_OF_DRAWING 1e-5
#define GAP_OF_MEDIAN_ENTITY 1e-3
#define GAP_MM 0.01

/* Shares of that gap: ends that are one point but for rounding, and a move too small to tell of. */
#define EXACT_SHARE 1e-4
#define SILENT_SHARE 0.1

typedef struct {
    reader *r;
    dxf_strands *all;
    dxf_end *ends;
    double gap;
    outline path;
} chainer;

bool dxf_add_strand(reader *r, dxf_strands *all, const outline *trace, size_t layer, bool closed) {
    bool drawn, ok = outline_check(r, trace, &drawn);
    if (!ok || !drawn)
        return ok;
    ok = list_push(r, &all->strands,
                   (dxf_strand){all->nodes.count, trace->count, layer, r->line, closed, false});
    for (size_t i = 0; ok && i < trace->count; i++)
        ok = list_push(r, &all->nodes, trace->items[i]);
    return ok;
}

void dxf_strands_release(dxf_strands *all) {
    free(all->nodes.items);
    free(all->strands.items);
}

double dxf_strands_size(const dxf_strands *all) {
    double left = INFINITY, right = -INFINITY, bottom = INFINITY, top = -INFINITY;
    for (size_t i = 0; i < all->nodes.count; i++) {
        point2 p = all->nodes.items[i].point;
        left = fmin(left, creal(p));
        right = fmax(right, creal(p));
        bottom = fmin(bottom, cimag(p));
        top = fmax(top, cimag(p));
    }
    return hypot(right - left, top - bottom);
}

static outline nodes_of(const dxf_strands *all, size_t strand) {
    return (outline){all->nodes.items + all->strands.items[strand].first, all->strands.items[strand].count,
                     0};
}

/* Rounded down to a power of two, which takes a count and no sort. */
static double median_reach(const dxf_strands *all) {
    enum { LEAST = DBL_MIN_EXP - DBL_MANT_DIG, RANGE = DBL_MAX_EXP - LEAST + 1 };
    size_t counts[RANGE] = {0}, seen = 0;
    for (size_t i = 0; i < all->strands.count; i++) {
        outline nodes = nodes_of(all, i);
        counts[ilogb(fmin(outline_reach(&nodes), DBL_MAX)) - LEAST]++;
    }
    int exponent = 0;
    while (2 * (seen += counts[exponent]) <= all->strands.count)
        exponent++;
    return ldexp(1, exponent + LEAST);
}

/* Ends that coincide are paired first, so that entities shorter than the gap do not look like branches. */
static bool pair_ends(chainer *c, bool millimetres) {
    const dxf_strands *all = c->all;
    size_t count = 2 * all->strands.count;
    double size = dxf_strands_size(all), rounding = fmax(outline_rounding(&all->nodes), DBL_MIN);
    if (!isfinite(4 * (size + rounding / DBL_EPSILON)))
        return reader_invalid(c->r, "A coordinate is too large to compute with.");
    c->gap = fmin(GAP_OF_DRAWING * size, GAP_OF_MEDIAN_ENTITY * median_reach(all));
    c->gap = fmax(millimetres ? fmin(c->gap, GAP_MM) : c->gap, rounding);
    for (size_t i = 0; i < count; i++) {
        const dxf_strand *s = &all->strands.items[i / 2];
        point2 point = all->nodes.items[s->first + (i % 2 ? s->count - 1 : 0)].point;
        c->ends[i] = (dxf_end){point, s->layer, i, !s->closed, NO_INDEX};
    }
    point2 origin = all->nodes.items[0].point;
    return dxf_group_ends(c->r, c->ends, count, origin, fmax(EXACT_SHARE * c->gap, rounding)) &&
           dxf_group_ends(c->r, c->ends, count, origin, c->gap);
}

/* A curved end takes its handle along, which keeps its tangent. */
static void move_end(outline_node *end, outline_node *beside, point2 to) {
    if (!beside->on_curve)
        beside->point += to - end->point;
    end->point = to;
}

/* Makes the path's last node and `next` one point. A straight end gives way, so that arcs stay exact. */
static void weld(chainer *c, outline_node *last, outline_node *next) {
    if (cabs(next->point - last->point) > SILENT_SHARE * c->gap) {
        char gap[MAX_SUBJECT_SIZE];
        snprintf(gap, sizeof gap, "%.2g", c->gap);
        reader_warn(c->r, "Closed # {gap|gaps} of up to @ between entities.", gap);
    }
    if (last[-1].on_curve)
        last->point = next->point;
    else
        move_end(next, next + 1, last->point);
}

static bool append_strand(chainer *c, size_t entry) {
    outline nodes = nodes_of(c->all, entry / 2);
    outline *path = &c->path;
    for (size_t i = 0, j = nodes.count - 1; entry % 2 && i < j; i++, j--) {
        outline_node swapped = nodes.items[i];
        nodes.items[i] = nodes.items[j];
        nodes.items[j] = swapped;
    }
    c->all->strands.items[entry / 2].chained = true;
    if (path->count)
        weld(c, &path->items[path->count - 1], nodes.items);
    for (size_t i = path->count > 0; i < nodes.count; i++)
        if (!list_push(c->r, path, nodes.items[i]))
            return false;
    return true;
}

/* The end at which the path through `strand` starts, when it runs the way that strand does. */
static size_t path_start(const chainer *c, size_t strand) {
    size_t start = 2 * strand;
    while (c->ends[start].partner != NO_INDEX) {
        start = c->ends[start].partner ^ 1;
        if (start == 2 * strand)
            break;
    }
    return start;
}

static bool emit_path(chainer *c, size_t strand, const char *name) {
    size_t start = path_start(c, strand), entry = start, last;
    outline *path = &c->path;
    path->count = 0;
    do {
        if (!append_strand(c, entry))
            return false;
        last = entry ^ 1;
        entry = c->ends[last].partner;
    } while (entry != NO_INDEX && entry != start);

    bool loop = c->ends[last].junction == c->ends[start].junction && path->count > 2 &&
                outline_reach(path) > 2 * c->gap;
    if (loop)
        weld(c, &path->items[path->count - 1], path->items);
    return outline_emit(c->r, path, loop || c->all->strands.items[strand].closed, name);
}

bool dxf_chain(reader *r, dxf_strands *all, const dxf_document *document) {
    if (all->strands.count == 0)
        return true;
    chainer c = {.r = r, .all = all, .ends = calloc(2 * all->strands.count, sizeof *c.ends)};
    bool ok = c.ends ? pair_ends(&c, document->millimetres > 0) : reader_no_memory(r);
    for (size_t i = 0; ok && i < all->strands.count; i++) {
        const dxf_strand *strand = &all->strands.items[i];
        r->line = strand->line;
        ok = strand->chained || emit_path(&c, i, document->layers.items[strand->layer].name);
    }
    free(c.ends);
    free(c.path.items);
    return ok;
}
