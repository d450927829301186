/* Lines and arcs, each grown from a joint of the input for as long as it fits. */
#include "curve/geometry.h"

#include <stdlib.h>

/* Shares of the tolerance, and of the length. */
static const double FIT = 0.25, NOISY_FIT = 0.8, EXACT = 0.002, LEAST_TOLERANCE = 1e-9;

/* An arc is only preferred to a line that is shorter than this share of it. */
static const double LINE_PREFERENCE = 0.8;

/* A segment that turns by more radians than this needs a piece to turn in, however short it is. Up to the
 * given multiple of the allowed distance, it can lie within that distance of a line. Under the smallest
 * share of the path's length, arc lengths are too coarse to place it. */
static const double FILLET_TURN = 0.15, TINY_FILLET = 14, SMALLEST_FILLET = 1e-8;

/* Past so many joints a stretch is first skimmed, at about SKIM places. Fewer segments of a spline than the
 * second say nothing of the design. */
enum { MANY_JOINTS = 12, MIN_SPLINE_SEGMENTS = 3, SKIM = 64 };

/* Where a primitive may start or end. */
typedef struct {
    double s;
    size_t mark;
    bool corner; /* or an end of a tiny fillet: no primitive crosses it */
} joint;

typedef struct {
    const path *p;
    double allowed;
    vec *marks; /* points along the path */
    joint *joints;
    size_t mark_count, joint_count;
    path_primitive *found;
    size_t count;
} finder;

/* Enough that a cell cannot stray far between them. */
static int marks_in(const finder *f, const cell *c) {
    const double length = c[1].s - c->s;
    if (length < f->allowed)
        return 1;
    return c->degree == 1 || length < 8 * f->allowed ? 2 : 8;
}

static bool lay_marks(finder *f) {
    const cell_list *list = &f->p->geometry->list;
    size_t marks = 1, corner = 0;
    for (size_t i = 0; i < list->count; i++)
        marks += marks_in(f, list->cells + i);
    f->marks = calloc(marks, sizeof *f->marks);
    f->joints = calloc(list->count + 1, sizeof *f->joints);
    if (!f->marks || !f->joints)
        return false;
    for (const cell *c = list->cells; c < list->cells + list->count; c++) {
        const bool at_corner = corner < f->p->corner_count && f->p->corners[corner].s <= c->s;
        if (at_corner)
            corner++;
        if (at_corner || c->joint || c == list->cells)
            f->joints[f->joint_count++] = (joint){c->s, f->mark_count, at_corner};
        for (int i = 0, n = marks_in(f, c); i < n; i++)
            f->marks[f->mark_count++] = polynomial_at(cell_points(list, c), c->degree, 2.0 * i / n - 1);
    }
    f->marks[f->mark_count] = path_beside(f->p, 1, -1).point;
    return true;
}

/* Whether the segment that starts at a joint is a fillet so small that a line beside it would swallow it. */
static bool is_tiny_fillet(const finder *f, size_t i) {
    const double from = f->joints[i].s;
    const double to = i + 1 < f->joint_count ? f->joints[i + 1].s : 1;
    if (to - from > TINY_FILLET * f->allowed || to - from < SMALLEST_FILLET)
        return false;
    const vec start = path_beside(f->p, from, 1).tangent;
    return vec_dot(start, path_beside(f->p, to, -1).tangent) < cos(FILLET_TURN);
}

static void fence_tiny_fillets(finder *f) {
    bool before = f->p->closed && is_tiny_fillet(f, f->joint_count - 1);
    for (size_t i = 0; i < f->joint_count; i++) {
        const bool after = is_tiny_fillet(f, i);
        if (after != before)
            f->joints[i].corner = true;
        before = after;
    }
}

/* Indices run on for a second lap. */
static joint joint_at(const finder *f, size_t i) {
    if (i < f->joint_count)
        return f->joints[i];
    const joint j = f->joints[i - f->joint_count];
    return (joint){j.s + 1, j.mark + f->mark_count, j.corner};
}

/* The line or circle where bend·|z − base|² = normal·(z − base). */
typedef struct {
    vec base, normal;
    double bend;
} circle;

/* A line goes through the ends, and an arc through three points that stay apart on a full circle too. */
static circle circle_along(const finder *f, double from, double to, bool straight) {
    const double inset = straight ? 0 : (to - from) / 10, s[3] = {from + inset, (from + to) / 2, to - inset};
    path_state at[3];
    path_sample(f->p, s, 3, at);
    const vec a = at[1].point - at[0].point, b = at[2].point - at[0].point;
    const vec normal = vec_left(straight ? b : a * vec_square(b) - b * vec_square(a));
    const double size = vec_length(normal);
    return (circle){at[0].point, normal / size, straight ? 0 : vec_cross(a, b) / size};
}

/* How far every `stride`th mark between two joints lies from their line or arc; NaN if there is none. */
static double misfit(const finder *f, size_t first, size_t last, bool straight, size_t stride) {
    const joint from = joint_at(f, first), to = joint_at(f, last);
    const circle c = circle_along(f, from.s, to.s, straight);
    double worst = 0;
    for (size_t back = 0; back <= to.mark - from.mark; back += stride) {
        const size_t i = to.mark - back;
        const vec z = f->marks[i > f->mark_count ? i - f->mark_count : i] - c.base;
        worst = greater(worst, fabs(c.bend * vec_square(z) - vec_dot(c.normal, z)));
    }
    return worst;
}

/* The furthest joint that fits, by doubling and then halving. A skim reads only some of the marks. */
static size_t reach(const finder *f, size_t first, size_t limit, bool straight, double allowed, bool skim) {
    size_t good = first, bad = limit + 1;
    while (bad - good > 1) {
        const size_t doubled = 2 * good - first + 1, next = bad <= limit      ? (good + bad) / 2
                                                            : doubled < limit ? doubled
                                                                              : limit;
        const size_t stride = skim ? (joint_at(f, next).mark - joint_at(f, first).mark) / SKIM | 1 : 1;
        *(misfit(f, first, next, straight, stride) <= allowed ? &good : &bad) = next;
    }
    return good;
}

static size_t longest(const finder *f, size_t first, size_t limit, bool straight, double allowed) {
    const size_t last = reach(f, first, limit, straight, allowed, true);
    if (last == first || misfit(f, first, last, straight, 1) <= allowed)
        return last;
    return reach(f, first, last, straight, allowed, false);
}

/* Among dense joints a primitive runs on into what follows it, until the tolerance is used up. It really ends
 * where it stops fitting as well as its first part does. */
static size_t grow(const finder *f, size_t first, size_t limit, bool *straight) {
    const size_t line = longest(f, first, limit, true, f->allowed);
    const size_t arc = line == limit ? line : longest(f, first, limit, false, f->allowed);
    const double from = joint_at(f, first).s;
    *straight = line >= arc ||
                (arc < limit && joint_at(f, line).s - from > LINE_PREFERENCE * (joint_at(f, arc).s - from));
    const size_t last = *straight ? line : arc;
    if (last == limit || last - first < MANY_JOINTS)
        return last;
    const size_t core = first + (last - first) * 2 / 3;
    const double tighter = greater(4 * misfit(f, first, core, *straight, 1), EXACT * f->allowed);
    const size_t trimmed = tighter < f->allowed ? longest(f, first, last, *straight, tighter) : last;
    return trimmed >= core ? trimmed : last;
}

/* Noise that is left in a spline, as at its ends, must not hide that a whole run is one line or arc. */
static bool is_one_noisy_primitive(const finder *f, size_t start, size_t limit, bool *straight) {
    const double line = misfit(f, start, limit, true, 1), arc = misfit(f, start, limit, false, 1);
    *straight = line <= NOISY_FIT / FIT * f->allowed && line <= greater(3 * arc, f->allowed);
    return *straight || arc <= NOISY_FIT / FIT * f->allowed;
}

static void scan_run(finder *f, size_t start, size_t limit) {
    bool straight;
    if (f->p->geometry->sampled && is_one_noisy_primitive(f, start, limit, &straight)) {
        f->found[f->count++] = (path_primitive){joint_at(f, start).s, joint_at(f, limit).s, straight};
        return;
    }
    for (size_t first = start; first < limit;) {
        const size_t last = grow(f, first, limit, &straight);
        if (!f->p->geometry->sampled && is_tiny_fillet(f, first % f->joint_count))
            straight = false;
        const bool telling = !f->p->geometry->sampled || last - first >= MIN_SPLINE_SEGMENTS;
        if (last > first && telling)
            f->found[f->count++] = (path_primitive){joint_at(f, first).s, joint_at(f, last).s, straight};
        first = last > first ? last : first + 1;
    }
}

/* A closed path is scanned from a corner, or else from where its first primitive ends. */
static size_t first_joint(const finder *f) {
    if (!f->p->closed)
        return 0;
    for (size_t i = 0; i < f->joint_count; i++)
        if (f->joints[i].corner)
            return i;
    bool straight;
    const size_t end = grow(f, 0, f->joint_count, &straight);
    return end < f->joint_count ? end : 0;
}

static int by_start(const void *a, const void *b) {
    const double s = ((const path_primitive *)a)->from, t = ((const path_primitive *)b)->from;
    return order_of(s, t);
}

static void scan(finder *f) {
    if (!f->p->geometry->sampled)
        fence_tiny_fillets(f);
    const size_t start = first_joint(f), end = start + f->joint_count;
    for (size_t first = start, last = start + 1; last <= end; last++)
        if (last == end || joint_at(f, last).corner) {
            scan_run(f, first, last);
            first = last;
        }
    for (path_primitive *found = f->found; found < f->found + f->count; found++)
        if (found->from >= 1)
            found->from -= 1, found->to -= 1;
    qsort(f->found, f->count, sizeof *f->found, by_start);
}

bool path_primitives(const path *p, double tolerance, path_primitive **primitives, size_t *count) {
    finder f = {.p = p, .allowed = FIT * greater(tolerance / p->frame.scale, LEAST_TOLERANCE)};
    if (lay_marks(&f))
        f.found = malloc((f.joint_count + 1) * sizeof *f.found);
    if (f.found)
        scan(&f);
    free(f.marks);
    free(f.joints);
    *primitives = f.found, *count = f.count;
    return f.found;
}
