#include "surface/design/family.h"

#include "shares.h"

/* Shares of the tolerance: how far a flat edge may leave its plane, how far an edge may wiggle unnoticed, and
 * how much of a tip is left uncut. */
static const double FLAT = 0.6;
static const double WIGGLE = 0.2;
static const double TIP = 0.4;

/* Lines are looked at twice between marks, and so many times at most. */
enum { MOST_LINES = 257, BISECTIONS = 44 };

static size_t line_count(const patch_axis *axis) {
    return 2 * axis->mark_count - 1 < MOST_LINES ? 2 * axis->mark_count - 1 : MOST_LINES;
}

static double line_at(const patch_axis *axis, size_t i) {
    const double place = (double)(i * (axis->mark_count - 1)) / (line_count(axis) - 1);
    const size_t mark = (size_t)lesser(place, axis->mark_count - 2.0);
    return MIX(axis->marks[mark], axis->marks[mark + 1], place - mark);
}

static double above(const key_plane *key, vec3 point) {
    return vec3_dot(key->normal, point) - key->offset;
}

static const key_plane *keys_around(const plane_family *family, double w, double *share) {
    const double place = w * (family->key_count - 1);
    const int k = (int)clamp(place, 0, family->key_count - 2);
    *share = place - k;
    return &family->keys[k];
}

space_plane family_plane(const plane_family *family, double w) {
    double share;
    const key_plane *key = keys_around(family, w, &share);
    const vec3 mixed = MIX(key[0].normal, key[1].normal, share);
    const vec3 normal = vec3_unit(mixed);
    const vec3 x = vec3_unit(vec3_across(MIX(key[0].x, key[1].x, share), normal));
    const double offset = MIX(key[0].offset, key[1].offset, share) / vec3_length(mixed);
    return (space_plane){offset * normal, x, vec3_cross(normal, x), normal};
}

double family_u(const plane_family *family, double w) {
    double share;
    const key_plane *key = keys_around(family, w, &share);
    return clamp(MIX(key[0].u, key[1].u, share), 0, 1);
}

/* The w of a point, found from the pair of keys at *k, which moves on by `onward`. NaN where the two keys
 * have crossed. `width` is how far apart they are there. */
static double height(const plane_family *family, vec3 point, int *k, int onward, double *width) {
    while (onward > 0 ? *k < family->key_count - 2 && above(&family->keys[*k + 1], point) > 0
                      : *k > 0 && above(&family->keys[*k], point) < 0)
        *k += onward;
    const double behind = above(&family->keys[*k], point);
    *width = behind - above(&family->keys[*k + 1], point);
    return *width > 0 ? (*k + behind / *width) / (family->key_count - 1) : NAN;
}

static double edge_height(const plane_family *family, int edge, double v, double *width) {
    int k = edge ? family->key_count - 2 : 0;
    const double w = height(family, patch_point(&family->patch, edge, v), &k, edge ? -1 : 1, width);
    return isnan(w) ? edge : w;
}

double family_edge_height(const plane_family *family, int edge, double v) {
    double width;
    return family->edges[edge].flat ? edge : edge_height(family, edge, v, &width);
}

/* How far into the family an edge's point lies, from that edge's key plane. */
static double depth(const plane_family *family, int edge, double v) {
    const double h =
        above(&family->keys[edge * (family->key_count - 1)], patch_point(&family->patch, edge, v));
    return edge ? -h : h;
}

static void settle_edge(plane_family *family, int edge) {
    const patch_axis *axis = &family->patch.axis[V];
    const size_t count = line_count(axis);
    double least = INFINITY;
    double most = -INFINITY;
    size_t lowest = 0;
    for (size_t i = 0; i < count; i++) {
        const double d = depth(family, edge, line_at(axis, i));
        lowest = d < least ? i : lowest;
        least = lesser(d, least);
        most = greater(d, most);
    }
    double shift = (least + most) / 2;
    family->edges[edge].flat = most - shift <= FLAT * family->tolerance;
    if (!family->edges[edge].flat) {
        double low = line_at(axis, lowest > 0 ? lowest - 1 : lowest);
        double high = line_at(axis, lowest + 1 < count ? lowest + 1 : lowest);
        for (int round = 0; round < BISECTIONS; round++) {
            const double left = MIX(low, high, 0.45);
            const double right = MIX(low, high, 0.55);
            if (depth(family, edge, left) < depth(family, edge, right))
                high = right;
            else
                low = left;
        }
        family->edges[edge].tip = high == 1 ? 1 : low;
        shift = depth(family, edge, family->edges[edge].tip);
    }
    family->keys[edge * (family->key_count - 1)].offset += edge ? -shift : shift;
}

/* An edge that turns back on its way from the tip would leave a plane with two sections. */
static family_fault check_edge(const plane_family *family, int edge) {
    const patch_axis *axis = &family->patch.axis[V];
    const size_t count = line_count(axis);
    for (int side = 0; side < 2 && !family->edges[edge].flat; side++) {
        double deepest = 0;
        double turned = 0;
        double width;
        for (size_t i = 0; i < count; i++) {
            const double v = line_at(axis, side ? i : count - 1 - i);
            if ((v > family->edges[edge].tip) != side)
                continue;
            const double d = fabs(edge_height(family, edge, v, &width) - edge);
            if (d >= deepest) {
                deepest = d;
                turned = v;
            } else if ((deepest - d) * width * (family->key_count - 1) > WIGGLE * family->tolerance)
                return (family_fault){FAULT_SPLIT, patch_point(&family->patch, edge, turned)};
        }
    }
    return (family_fault){0};
}

/* A line along u must get ahead through the planes before it has gone as far as the tolerance. */
static family_fault check_line(const plane_family *family, double v) {
    const patch_axis *axis = &family->patch.axis[U];
    double highest = -INFINITY;
    double width;
    vec3 reached = patch_point(&family->patch, 0, v);
    int k = 0;
    for (size_t i = 0; i < line_count(axis); i++) {
        const vec3 point = patch_point(&family->patch, line_at(axis, i), v);
        const double w = height(family, point, &k, 1, &width);
        if (w > highest + 1e-10) {
            highest = w;
            reached = point;
        } else if (vec3_length(point - reached) > family->tolerance)
            return (family_fault){FAULT_FOLD, reached};
    }
    return (family_fault){0};
}

typedef struct {
    const plane_family *family;
    size_t count;
    family_fault fault;
} line_check;

/* From the middle line on. */
static void work_line(const void *context, size_t index, share_bytes *bytes) {
    const line_check *check = context;
    const double v = line_at(&check->family->patch.axis[V], (index + check->count / 2) % check->count);
    const family_fault fault = check_line(check->family, v);
    share_put(bytes, &fault, sizeof fault);
}

static bool take_line(void *context, size_t index, share_bytes *bytes) {
    (void)index;
    line_check *check = context;
    share_get(bytes, &check->fault, sizeof check->fault);
    return !check->fault.kind;
}

/* Without the memory for a round, the lines are checked here. */
static family_fault check_lines(const plane_family *family) {
    line_check check = {.family = family, .count = line_count(&family->patch.axis[V])};
    if (run_shares(
            &(share_round){.count = check.count, .context = &check, .work = work_line, .take = take_line}))
        return check.fault;
    for (size_t i = 0; i < check.count && !check.fault.kind; i++)
        check.fault = check_line(family, line_at(&family->patch.axis[V], i));
    return check.fault;
}

void family_extent(const plane_family *family, double w, section_end ends[2]) {
    for (int side = 0; side < 2; side++) {
        ends[side] = (section_end){side, -1};
        for (int edge = 0; edge < 2; edge++) {
            const double sign = edge ? -1 : 1;
            double inside = family->edges[edge].tip;
            double outside = side;
            if (family->edges[edge].flat || sign * (family_edge_height(family, edge, outside) - w) <= 0)
                continue;
            for (int round = 0; round < BISECTIONS; round++) {
                const double v = (inside + outside) / 2;
                *(sign * (family_edge_height(family, edge, v) - w) <= 0 ? &inside : &outside) = v;
            }
            if (side ? inside < ends[side].v : inside > ends[side].v)
                ends[side] = (section_end){inside, edge};
        }
    }
}

/* Newton's method within a bracket. Its steps are short, since the plane may cut the patch again further on.
 */
double family_crossing(const plane_family *family, const space_plane *cut, double v, double guess,
                       patch_state *state) {
    double u = guess;
    double low = -1;
    double high = 2;
    for (int round = 0;; round++) {
        *state = patch_at(&family->patch, u, v);
        const double h = vec3_dot(cut->normal, state->point - cut->origin);
        if (fabs(h) < 1e-13 || u == (h < 0) || high - low < 1e-13 || round == 80)
            return u;
        *(h < 0 ? &low : &high) = u;
        const double step = -h / greater(vec3_dot(cut->normal, state->by[U]), 1e-30);
        u = clamp(u + clamp(step, -0.05, 0.05), 0, 1);
        if (!(u > low && u < high))
            u = (greater(low, 0) + lesser(high, 1)) / 2;
    }
}

/* How far the patch reaches beyond a plane, towards an edge. */
static double overhang(const plane_family *family, int edge, double w) {
    const space_plane cut = family_plane(family, w);
    section_end ends[2];
    family_extent(family, w, ends);
    double most = 0;
    for (int i = 0; i <= 8; i++) {
        const double v = MIX(ends[0].v, ends[1].v, i / 8.0);
        patch_state state;
        family_crossing(family, &cut, v, edge, &state);
        most = greater(most, vec3_length(state.point - patch_point(&family->patch, edge, v)));
    }
    return most;
}

static bool is_point(const plane_family *family, int edge) {
    const vec3 first = patch_point(&family->patch, edge, 0);
    bool near = true;
    for (int i = 1; i <= 16; i++)
        near &= vec3_length(patch_point(&family->patch, edge, i / 16.0) - first) < 0.1 * family->tolerance;
    return near;
}

static double first_plane(const plane_family *family, int edge) {
    if (family->edges[edge].flat && !is_point(family, edge))
        return edge;
    double inset = 0.02;
    while (inset > 1e-12 && overhang(family, edge, fabs(edge - inset)) > TIP * family->tolerance)
        inset *= 0.7;
    return fabs(edge - inset);
}

family_fault family_settle(plane_family *family) {
    settle_edge(family, 0);
    settle_edge(family, 1);
    family_fault fault = check_lines(family);
    for (int edge = 0; edge < 2 && !fault.kind; edge++)
        fault = check_edge(family, edge);
    if (!fault.kind) {
        family->from = first_plane(family, 0);
        family->to = first_plane(family, 1);
    }
    return fault;
}

static bool is_crease(const surface_patch *patch, double v, double corner_angle) {
    for (size_t i = 0; i < line_count(&patch->axis[U]); i++) {
        const double u = line_at(&patch->axis[U], i);
        const patch_state a = patch_at(patch, u, v - 1e-9);
        const patch_state b = patch_at(patch, u, v + 1e-9);
        const vec3 before = vec3_cross(a.by[U], a.by[V]);
        const vec3 after = vec3_cross(b.by[U], b.by[V]);
        if (vec3_length(before) * vec3_length(after) > 1e-24 &&
            vec3_angle(before, after) > corner_angle + 1e-4)
            return true;
    }
    return false;
}

void family_find_creases(plane_family *family, double corner_angle) {
    const patch_axis *axis = &family->patch.axis[V];
    family->crease_count = 0;
    if (!family->edges[0].flat || !family->edges[1].flat)
        return;
    for (size_t i = axis->degree + 1; i < axis->count && family->crease_count < MAX_CREASES; i++) {
        const double v = axis->knots[i];
        if (v > 1e-8 && v < 1 - 1e-8 && v > axis->knots[i - 1] + 1e-8 &&
            v == axis->knots[i + axis->degree - 1] && is_crease(&family->patch, v, corner_angle))
            family->creases[family->crease_count++] = v;
    }
}
