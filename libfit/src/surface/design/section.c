#include "surface/design/section.h"

#include <stdlib.h>

/* A stretch between two marks is halved at most so often, and a section has at least so many. */
enum { MOST_HALVINGS = 9, LEAST_STRETCHES = 4 };

/* The two sides of a knot are looked at this far from it. */
static const double BESIDE = 1e-12;

typedef struct {
    section *section;
    const family *family;
    size_t capacity;
    int edge; /* the flat edge that the section stands for, or −1 */
    double accuracy;
    bool failed;
} tracer;

/* `edge` says that u is 0 or 1; else it is −1. */
static section_node node_at(tracer *t, double v, double guess, int edge) {
    section *c = t->section;
    const plane *cut = &c->plane;
    patch_state state;
    double u = edge = t->edge >= 0 ? t->edge : edge;
    if (edge >= 0)
        state = patch_at(&t->family->patch, u, v);
    else
        u = family_crossing(t->family, cut, v, guess, &state);
    const double off = fabs(vec3_dot(cut->normal, state.point - cut->origin));
    c->off_plane = greater(c->off_plane, off);

    /* Along the section, n·S stays the same: its direction is S_v·(n·S_u) − S_u·(n·S_v). */
    const double rise[2] = {vec3_dot(cut->normal, state.by[U]), vec3_dot(cut->normal, state.by[V])};
    const bool crosses = t->edge < 0 && off < 1e-11 && rise[U] > 1e-9;
    const vec along =
        plane_flatten(cut, crosses ? state.by[V] - state.by[U] * (rise[V] / rise[U]) : state.by[V]);
    const double speed = vec_length(along);
    return (section_node){
        0, {u, v}, plane_flatten(cut, state.point - cut->origin), speed > 1e-12 ? along / speed : 0};
}

/* That of the cubic which leaves the chord at the angles α and β is chord·(1 + (2α² + 2β² − αβ)/30). */
static double arc_length(const section_node *a, const section_node *b) {
    const vec chord = b->point - a->point;
    const double length = vec_length(chord), over = 1 / (length + 1e-300);
    const double alpha = vec_cross(chord, a->tangent) * over, beta = vec_cross(chord, b->tangent) * over;
    return length * (1 + (2 * alpha * alpha + 2 * beta * beta - alpha * beta) / 30);
}

static section_state hermite(const section_node *a, const section_node *b, double length, double t) {
    const vec chord = b->point - a->point, out = length * a->tangent, in = length * b->tangent;
    const vec square = 3 * chord - 2 * out - in, cube = out + in - 2 * chord;
    const vec slope = out + t * (2 * square + 3 * t * cube);
    const double speed = vec_length(slope);
    return (section_state){a->point + t * (out + t * (square + t * cube)),
                           speed > 0 ? slope / speed : a->tangent};
}

static void append(tracer *t, section_node node) {
    section *c = t->section;
    if (c->count == t->capacity) {
        section_node *more = realloc(c->nodes, (t->capacity = 2 * t->capacity + 64) * sizeof *more);
        t->failed |= !more;
        if (!more) {
            t->capacity = c->count;
            return;
        }
        c->nodes = more;
    }
    node.s = c->length += c->count ? arc_length(&c->nodes[c->count - 1], &node) : 0;
    c->nodes[c->count++] = node;
}

/* Appends the nodes after `a`, up to `b`. A node's distance from the cubic without it is 16 times what is
 * left with it, where the curve is smooth; an eighth is reckoned. */
static void trace(tracer *t, section_node a, section_node b, int halvings) {
    const section_node middle = node_at(t, (a.place.v + b.place.v) / 2, (a.place.u + b.place.u) / 2, -1);
    const double before = arc_length(&a, &middle), length = before + arc_length(&middle, &b);
    const section_state guess = hermite(&a, &b, length, before / (length + 1e-300));
    const double miss = fabs(vec_cross(guess.tangent, middle.point - guess.point)) +
                        0.2 * length * vec_length(middle.tangent - guess.tangent);
    if (miss / 8 > t->accuracy && halvings < MOST_HALVINGS) {
        trace(t, a, middle, halvings + 1);
        trace(t, middle, b, halvings + 1);
        return;
    }
    t->section->accuracy = greater(t->section->accuracy, miss / 8);
    append(t, middle);
    append(t, b);
}

/* Whether the patch may have a kink at that mark. */
static bool is_full_knot(const patch_axis *axis, double v) {
    const size_t last = interval_of(axis->knots, sizeof v, axis->count + axis->degree + 1, v);
    return axis->knots[last] == v && axis->knots[last + 1 - axis->degree] == v;
}

static void trace_all(tracer *t, const section_end ends[2]) {
    section *c = t->section;
    const family *f = t->family;
    const patch_axis *axis = &f->patch.axis[V];
    section_node a = node_at(t, ends[0].v, family_u(f, c->w), ends[0].edge);
    append(t, a);
    const double longest = (ends[1].v - ends[0].v) / LEAST_STRETCHES;
    for (size_t mark = 1; a.place.v < ends[1].v;) {
        while (axis->marks[mark] <= a.place.v)
            mark++;
        const double aim = lesser(axis->marks[mark], ends[1].v);
        const double v = aim - a.place.v > 1.5 * longest + 1e-15 ? a.place.v + longest + 1e-15 : aim;
        const bool last = v == ends[1].v, kinked = !last && is_full_knot(axis, v);
        const section_node b =
            node_at(t, kinked ? greater(v - BESIDE, a.place.v) : v, a.place.u, last ? ends[1].edge : -1);
        trace(t, a, b, 0);
        a = b;
        if (kinked)
            append(t, a = node_at(t, v, b.place.u, -1));
        if (c->bay_count < f->crease_count && v == f->creases[c->bay_count])
            c->bounds[++c->bay_count] = c->length;
    }
    if (c->count == 1)
        append(t, a);
    while (c->bay_count <= f->crease_count)
        c->bounds[++c->bay_count] = c->length;
}

bool section_init(section *c, const family *f, double w, double corner_angle) {
    *c = (section){.w = w, .plane = family_plane(f, w)};
    tracer t = {.section = c, .family = f, .edge = -1, .accuracy = lesser(0.005 * f->tolerance, 2e-7)};
    for (int edge = 0; edge < 2; edge++)
        t.edge = w == edge && f->edges[edge].flat ? edge : t.edge;
    section_end ends[2];
    family_extent(f, w, ends);
    trace_all(&t, ends);
    if (t.failed)
        return false;
    const section_node *first = c->nodes, *last = c->nodes + c->count - 1;
    c->ring = vec_length(last->point - first->point) < 1e-6 * c->length &&
              fabs(vec_turn(last->tangent, first->tangent)) <= corner_angle + 1e-4;
    return true;
}

void section_release(section *c) {
    free(c->nodes);
    c->nodes = NULL;
}

static const section_node *node_before(const section *c, double s) {
    return c->nodes + interval_of(&c->nodes->s, sizeof *c->nodes, c->count, s);
}

static double share_between(double from, double x, double to) {
    return to > from ? clamp((x - from) / (to - from), 0, 1) : 0;
}

void section_sample(const section *c, const double *s, size_t count, section_state *states) {
    const section_node *a = node_before(c, s[0]), *last = c->nodes + c->count - 2;
    for (size_t i = 0; i < count; i++) {
        while (a < last && a[1].s < s[i])
            a++;
        states[i] = hermite(a, a + 1, a[1].s - a->s, share_between(a->s, s[i], a[1].s));
    }
}

patch_place section_place(const section *c, double s) {
    const section_node *a = node_before(c, s);
    const double share = share_between(a->s, s, a[1].s);
    return (patch_place){MIX(a->place.u, a[1].place.u, share), MIX(a->place.v, a[1].place.v, share)};
}

section_node section_across(const section *c, double v) {
    const section_node *a = c->nodes + interval_of(&c->nodes->place.v, sizeof *c->nodes, c->count, v);
    const double share = share_between(a->place.v, v, a[1].place.v);
    return (section_node){.s = MIX(a->s, a[1].s, share), .place = {MIX(a->place.u, a[1].place.u, share), v}};
}
