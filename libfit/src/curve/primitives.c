/* Lines and arcs, each grown from a joint of the input for as long as it fits. */
#include "curve/geometry.h"

#include <stdlib.h>

/* Shares of the tolerance, and of the length. */
static const double FIT = 0.25;
static const double NOISY_FIT = 0.8;
static const double EXACT = 0.002;
static const double LEAST_TOLERANCE = 1e-9;

/* An arc is only preferred to a line that is shorter than this share of it. */
static const double LINE_PREFERENCE = 0.8;

/* A segment that turns by more radians than this needs a piece to turn in, however short it is. Up to the
 * given multiple of the allowed distance, it can lie within that distance of a line. Under the smallest
 * share of the path's length, arc lengths are too coarse to place it. */
static const double FILLET_TURN = 0.15;
static const double TINY_FILLET = 14;
static const double SMALLEST_FILLET = 1e-8;

/* Past so many joints a stretch is first skimmed, at about SKIM places. Fewer segments of a spline than the
 * second say nothing of the design. */
enum { MANY_JOINTS = 12, MIN_SPLINE_SEGMENTS = 3, SKIM = 64 };

/* Where a primitive may start or end. */
typedef struct {
    double s;
    size_t mark;
    bool corner; /* or an end of a tiny fillet: no primitive crosses it */
} segment_joint;

typedef struct {
    const source_path *p;
    double allowed;
    vec *marks; /* points along the path */
    segment_joint *joints;
    size_t mark_count, joint_count;
    path_primitive *found;
    size_t count;
} primitive_finder;

/* Enough that a cell cannot stray far between them. */
static int marks_in(const primitive_finder *finder, const path_cell *cell) {
    const double length = cell[1].s - cell->s;
    if (length < finder->allowed)
        return 1;
    return cell->degree == 1 || length < 8 * finder->allowed ? 2 : 8;
}

static bool lay_marks(primitive_finder *finder) {
    const cell_list *list = &finder->p->geometry->list;
    size_t marks = 1;
    size_t corner = 0;
    for (size_t i = 0; i < list->count; i++)
        marks += marks_in(finder, list->cells + i);
    finder->marks = calloc(marks, sizeof *finder->marks);
    finder->joints = calloc(list->count + 1, sizeof *finder->joints);
    if (!finder->marks || !finder->joints)
        return false;
    for (const path_cell *cell = list->cells; cell < list->cells + list->count; cell++) {
        const bool at_corner = corner < finder->p->corner_count && finder->p->corners[corner].s <= cell->s;
        if (at_corner)
            corner++;
        if (at_corner || cell->joint || cell == list->cells)
            finder->joints[finder->joint_count++] = (segment_joint){cell->s, finder->mark_count, at_corner};
        for (int i = 0, n = marks_in(finder, cell); i < n; i++)
            finder->marks[finder->mark_count++] =
                polynomial_at(cell_points(list, cell), cell->degree, 2.0 * i / n - 1);
    }
    finder->marks[finder->mark_count] = path_beside(finder->p, 1, -1).point;
    return true;
}

/* Whether the segment that starts at a joint is a fillet so small that a line beside it would swallow it. */
static bool is_tiny_fillet(const primitive_finder *finder, size_t i) {
    const double from = finder->joints[i].s;
    const double to = i + 1 < finder->joint_count ? finder->joints[i + 1].s : 1;
    if (to - from > TINY_FILLET * finder->allowed || to - from < SMALLEST_FILLET)
        return false;
    const vec start = path_beside(finder->p, from, 1).tangent;
    return vec_dot(start, path_beside(finder->p, to, -1).tangent) < cos(FILLET_TURN);
}

static void fence_tiny_fillets(primitive_finder *finder) {
    bool before = finder->p->closed && is_tiny_fillet(finder, finder->joint_count - 1);
    for (size_t i = 0; i < finder->joint_count; i++) {
        const bool after = is_tiny_fillet(finder, i);
        if (after != before)
            finder->joints[i].corner = true;
        before = after;
    }
}

/* Indices run on for a second lap. */
static segment_joint joint_at(const primitive_finder *finder, size_t i) {
    if (i < finder->joint_count)
        return finder->joints[i];
    const segment_joint joint = finder->joints[i - finder->joint_count];
    return (segment_joint){joint.s + 1, joint.mark + finder->mark_count, joint.corner};
}

/* The line or circle where bend·|z − base|² = normal·(z − base). */
typedef struct {
    vec base, normal;
    double bend;
} fitted_circle;

/* A line goes through the ends, and an arc through three points that stay apart on a full circle too. */
static fitted_circle circle_along(const primitive_finder *finder, double from, double to, bool straight) {
    const double inset = straight ? 0 : (to - from) / 10;
    const double s[3] = {from + inset, (from + to) / 2, to - inset};
    path_state at[3];
    path_sample(finder->p, s, 3, at);
    const vec a = at[1].point - at[0].point;
    const vec b = at[2].point - at[0].point;
    const vec normal = vec_left(straight ? b : a * vec_square(b) - b * vec_square(a));
    const double size = vec_length(normal);
    return (fitted_circle){at[0].point, normal / size, straight ? 0 : vec_cross(a, b) / size};
}

/* How far every `stride`th mark between two joints lies from their line or arc; NaN if there is none. */
static double misfit(const primitive_finder *finder, size_t first, size_t last, bool straight,
                     size_t stride) {
    const segment_joint from = joint_at(finder, first);
    const segment_joint to = joint_at(finder, last);
    const fitted_circle circle = circle_along(finder, from.s, to.s, straight);
    double worst = 0;
    for (size_t back = 0; back <= to.mark - from.mark; back += stride) {
        const size_t i = to.mark - back;
        const vec z = finder->marks[i > finder->mark_count ? i - finder->mark_count : i] - circle.base;
        worst = greater(worst, fabs(circle.bend * vec_square(z) - vec_dot(circle.normal, z)));
    }
    return worst;
}

/* The furthest joint that fits, by doubling and then halving. A skim reads only some of the marks. */
static size_t reach(const primitive_finder *finder, size_t first, size_t limit, bool straight, double allowed,
                    bool skim) {
    size_t good = first;
    size_t bad = limit + 1;
    while (bad - good > 1) {
        const size_t doubled = 2 * good - first + 1;
        const size_t next = bad <= limit ? (good + bad) / 2 : doubled < limit ? doubled : limit;
        const size_t stride =
            skim ? (joint_at(finder, next).mark - joint_at(finder, first).mark) / SKIM | 1 : 1;
        *(misfit(finder, first, next, straight, stride) <= allowed ? &good : &bad) = next;
    }
    return good;
}

static size_t longest(const primitive_finder *finder, size_t first, size_t limit, bool straight,
                      double allowed) {
    const size_t last = reach(finder, first, limit, straight, allowed, true);
    if (last == first || misfit(finder, first, last, straight, 1) <= allowed)
        return last;
    return reach(finder, first, last, straight, allowed, false);
}

/* Among dense joints a primitive runs on into what follows it, until the tolerance is used up. It really ends
 * where it stops fitting as well as its first part does. */
static size_t grow(const primitive_finder *finder, size_t first, size_t limit, bool *straight) {
    const size_t line = longest(finder, first, limit, true, finder->allowed);
    const size_t arc = line == limit ? line : longest(finder, first, limit, false, finder->allowed);
    const double from = joint_at(finder, first).s;
    *straight = line >= arc || (arc < limit && joint_at(finder, line).s - from >
                                                   LINE_PREFERENCE * (joint_at(finder, arc).s - from));
    const size_t last = *straight ? line : arc;
    if (last == limit || last - first < MANY_JOINTS)
        return last;
    const size_t core = first + (last - first) * 2 / 3;
    const double tighter = greater(4 * misfit(finder, first, core, *straight, 1), EXACT * finder->allowed);
    const size_t trimmed =
        tighter < finder->allowed ? longest(finder, first, last, *straight, tighter) : last;
    return trimmed >= core ? trimmed : last;
}

/* Noise that is left in a spline, as at its ends, must not hide that a whole run is one line or arc. */
static bool is_one_noisy_primitive(const primitive_finder *finder, size_t start, size_t limit,
                                   bool *straight) {
    const double line = misfit(finder, start, limit, true, 1);
    const double arc = misfit(finder, start, limit, false, 1);
    *straight = line <= NOISY_FIT / FIT * finder->allowed && line <= greater(3 * arc, finder->allowed);
    return *straight || arc <= NOISY_FIT / FIT * finder->allowed;
}

static void scan_run(primitive_finder *finder, size_t start, size_t limit) {
    bool straight;
    if (finder->p->geometry->sampled && is_one_noisy_primitive(finder, start, limit, &straight)) {
        finder->found[finder->count++] =
            (path_primitive){joint_at(finder, start).s, joint_at(finder, limit).s, straight};
        return;
    }
    for (size_t first = start; first < limit;) {
        const size_t last = grow(finder, first, limit, &straight);
        if (!finder->p->geometry->sampled && is_tiny_fillet(finder, first % finder->joint_count))
            straight = false;
        const bool telling = !finder->p->geometry->sampled || last - first >= MIN_SPLINE_SEGMENTS;
        if (last > first && telling)
            finder->found[finder->count++] =
                (path_primitive){joint_at(finder, first).s, joint_at(finder, last).s, straight};
        first = last > first ? last : first + 1;
    }
}

/* A closed path is scanned from a corner, or else from where its first primitive ends. */
static size_t first_joint(const primitive_finder *finder) {
    if (!finder->p->closed)
        return 0;
    for (size_t i = 0; i < finder->joint_count; i++)
        if (finder->joints[i].corner)
            return i;
    bool straight;
    const size_t end = grow(finder, 0, finder->joint_count, &straight);
    return end < finder->joint_count ? end : 0;
}

static int by_start(const void *a, const void *b) {
    const double s = ((const path_primitive *)a)->from;
    const double t = ((const path_primitive *)b)->from;
    return order_of(s, t);
}

static void scan(primitive_finder *finder) {
    if (!finder->p->geometry->sampled)
        fence_tiny_fillets(finder);
    const size_t start = first_joint(finder);
    const size_t end = start + finder->joint_count;
    for (size_t first = start, last = start + 1; last <= end; last++)
        if (last == end || joint_at(finder, last).corner) {
            scan_run(finder, first, last);
            first = last;
        }
    for (path_primitive *found = finder->found; found < finder->found + finder->count; found++)
        if (found->from >= 1) {
            found->from -= 1;
            found->to -= 1;
        }
    qsort(finder->found, finder->count, sizeof *finder->found, by_start);
}

bool path_primitives(const source_path *path, double tolerance, path_primitive **primitives, size_t *count) {
    primitive_finder finder = {.p = path,
                               .allowed = FIT * greater(tolerance / path->frame.scale, LEAST_TOLERANCE)};
    if (lay_marks(&finder))
        finder.found = malloc((finder.joint_count + 1) * sizeof *finder.found);
    if (finder.found)
        scan(&finder);
    free(finder.marks);
    free(finder.joints);
    *primitives = finder.found;
    *count = finder.count;
    return finder.found;
}
