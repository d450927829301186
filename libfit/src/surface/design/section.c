#include "surface/design/section.h"

#include <stdlib.h>

/* A stretch between two marks is halved at most so often, and a section has at least so many. */
enum { MOST_HALVINGS = 9, LEAST_STRETCHES = 4 };

/* The two sides of a knot are looked at this far from it. */
static const double BESIDE = 1e-12;

typedef struct {
    plane_section *section;
    const plane_family *family;
    size_t capacity;
    int edge; /* the flat edge that the section stands for, or −1 */
    double accuracy;
    bool failed;
} section_tracer;

/* `edge` says that u is 0 or 1; else it is −1. */
static section_node node_at(section_tracer *tracer, double v, double guess, int edge) {
    plane_section *section = tracer->section;
    const space_plane *cut = &section->plane;
    patch_state state;
    double u = edge = tracer->edge >= 0 ? tracer->edge : edge;
    if (edge >= 0)
        state = patch_at(&tracer->family->patch, u, v);
    else
        u = family_crossing(tracer->family, cut, v, guess, &state);
    const double off = fabs(vec3_dot(cut->normal, state.point - cut->origin));
    section->off_plane = greater(section->off_plane, off);

    /* Along the section, n·S stays the same: its direction is S_v·(n·S_u) − S_u·(n·S_v). */
    const double rise[2] = {vec3_dot(cut->normal, state.by[U]), vec3_dot(cut->normal, state.by[V])};
    const bool crosses = tracer->edge < 0 && off < 1e-11 && rise[U] > 1e-9;
    const vec along =
        plane_flatten(cut, crosses ? state.by[V] - state.by[U] * (rise[V] / rise[U]) : state.by[V]);
    const double speed = vec_length(along);
    return (section_node){
        0, {u, v}, plane_flatten(cut, state.point - cut->origin), speed > 1e-12 ? along / speed : 0};
}

/* That of the cubic which leaves the chord at the angles α and β is chord·(1 + (2α² + 2β² − αβ)/30). */
static double arc_length(const section_node *a, const section_node *b) {
    const vec chord = b->point - a->point;
    const double length = vec_length(chord);
    const double over = 1 / (length + 1e-300);
    const double alpha = vec_cross(chord, a->tangent) * over;
    const double beta = vec_cross(chord, b->tangent) * over;
    return length * (1 + (2 * alpha * alpha + 2 * beta * beta - alpha * beta) / 30);
}

static section_state hermite(const section_node *a, const section_node *b, double length, double t) {
    const vec chord = b->point - a->point;
    const vec out = length * a->tangent;
    const vec in = length * b->tangent;
    const vec square = 3 * chord - 2 * out - in;
    const vec cube = out + in - 2 * chord;
    const vec slope = out + t * (2 * square + 3 * t * cube);
    const double speed = vec_length(slope);
    return (section_state){a->point + t * (out + t * (square + t * cube)),
                           speed > 0 ? slope / speed : a->tangent};
}

static void append(section_tracer *tracer, section_node node) {
    plane_section *section = tracer->section;
    if (section->count == tracer->capacity) {
        section_node *more =
            realloc(section->nodes, (tracer->capacity = 2 * tracer->capacity + 64) * sizeof *more);
        tracer->failed |= !more;
        if (!more) {
            tracer->capacity = section->count;
            return;
        }
        section->nodes = more;
    }
    node.s = section->length += section->count ? arc_length(&section->nodes[section->count - 1], &node) : 0;
    section->nodes[section->count++] = node;
}

/* Appends the nodes after `a`, up to `b`. A node's distance from the cubic without it is 16 times what is
 * left with it, where the curve is smooth; an eighth is reckoned. */
static void trace(section_tracer *tracer, section_node a, section_node b, int halvings) {
    const section_node middle = node_at(tracer, (a.place.v + b.place.v) / 2, (a.place.u + b.place.u) / 2, -1);
    const double before = arc_length(&a, &middle);
    const double length = before + arc_length(&middle, &b);
    const section_state guess = hermite(&a, &b, length, before / (length + 1e-300));
    const double miss = fabs(vec_cross(guess.tangent, middle.point - guess.point)) +
                        0.2 * length * vec_length(middle.tangent - guess.tangent);
    if (miss / 8 > tracer->accuracy && halvings < MOST_HALVINGS) {
        trace(tracer, a, middle, halvings + 1);
        trace(tracer, middle, b, halvings + 1);
        return;
    }
    tracer->section->accuracy = greater(tracer->section->accuracy, miss / 8);
    append(tracer, middle);
    append(tracer, b);
}

/* Whether the patch may have a kink at that mark. */
static bool is_full_knot(const patch_axis *axis, double v) {
    const size_t last = interval_of(axis->knots, sizeof v, axis->count + axis->degree + 1, v);
    return axis->knots[last] == v && axis->knots[last + 1 - axis->degree] == v;
}

static void trace_all(section_tracer *tracer, const section_end ends[2]) {
    plane_section *section = tracer->section;
    const plane_family *family = tracer->family;
    const patch_axis *axis = &family->patch.axis[V];
    section_node a = node_at(tracer, ends[0].v, family_u(family, section->w), ends[0].edge);
    append(tracer, a);
    const double longest = (ends[1].v - ends[0].v) / LEAST_STRETCHES;
    for (size_t mark = 1; a.place.v < ends[1].v;) {
        while (axis->marks[mark] <= a.place.v)
            mark++;
        const double aim = lesser(axis->marks[mark], ends[1].v);
        const double v = aim - a.place.v > 1.5 * longest + 1e-15 ? a.place.v + longest + 1e-15 : aim;
        const bool last = v == ends[1].v;
        const bool kinked = !last && is_full_knot(axis, v);
        const section_node b =
            node_at(tracer, kinked ? greater(v - BESIDE, a.place.v) : v, a.place.u, last ? ends[1].edge : -1);
        trace(tracer, a, b, 0);
        a = b;
        if (kinked)
            append(tracer, a = node_at(tracer, v, b.place.u, -1));
        if (section->bay_count < family->crease_count && v == family->creases[section->bay_count])
            section->bounds[++section->bay_count] = section->length;
    }
    if (section->count == 1)
        append(tracer, a);
    while (section->bay_count <= family->crease_count)
        section->bounds[++section->bay_count] = section->length;
}

bool section_init(plane_section *section, const plane_family *family, double w, double corner_angle) {
    *section = (plane_section){.w = w, .plane = family_plane(family, w)};
    section_tracer tracer = {.section = section,
                             .family = family,
                             .edge = -1,
                             .accuracy = lesser(0.005 * family->tolerance, 2e-7)};
    for (int edge = 0; edge < 2; edge++)
        tracer.edge = w == edge && family->edges[edge].flat ? edge : tracer.edge;
    section_end ends[2];
    family_extent(family, w, ends);
    trace_all(&tracer, ends);
    if (tracer.failed)
        return false;
    const section_node *first = section->nodes;
    const section_node *last = section->nodes + section->count - 1;
    section->ring = vec_length(last->point - first->point) < 1e-6 * section->length &&
                    fabs(vec_turn(last->tangent, first->tangent)) <= corner_angle + 1e-4;
    return true;
}

void section_release(plane_section *section) {
    free(section->nodes);
    section->nodes = NULL;
}

static const section_node *node_before(const plane_section *section, double s) {
    return section->nodes + interval_of(&section->nodes->s, sizeof *section->nodes, section->count, s);
}

static double share_between(double from, double x, double to) {
    return to > from ? clamp((x - from) / (to - from), 0, 1) : 0;
}

void section_sample(const plane_section *section, const double *s, size_t count, section_state *states) {
    const section_node *node = node_before(section, s[0]);
    const section_node *last = section->nodes + section->count - 2;
    for (size_t i = 0; i < count; i++) {
        while (node < last && node[1].s < s[i])
            node++;
        states[i] = hermite(node, node + 1, node[1].s - node->s, share_between(node->s, s[i], node[1].s));
    }
}

patch_place section_place(const plane_section *section, double s) {
    const section_node *node = node_before(section, s);
    const double share = share_between(node->s, s, node[1].s);
    return (patch_place){MIX(node->place.u, node[1].place.u, share),
                         MIX(node->place.v, node[1].place.v, share)};
}

section_node section_across(const plane_section *section, double v) {
    const section_node *node =
        section->nodes + interval_of(&section->nodes->place.v, sizeof *section->nodes, section->count, v);
    const double share = share_between(node->place.v, v, node[1].place.v);
    return (section_node){.s = MIX(node->s, node[1].s, share),
                          .place = {MIX(node->place.u, node[1].place.u, share), v}};
}
