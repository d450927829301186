/* Finds the planes of a drawing in space. Each plane holds as much as it can, so that a straight line, which
 * lies in many, gets that of its neighbours: the whole drawing if that is flat, else all that is connected,
 * else each run between junctions, else each curved entity. */
#include "formats/common/plane.h"
#include "formats/heal/healer.h"
#include "formats/heal/segment.h"

#include <stdlib.h>

/* A curve's distance from a plane is a polynomial of its degree, whose peak these find within 1%. */
enum { SAMPLES_PER_DEGREE = 6 };

/* Only healing between separate parts needs them to share a plane. The limit keeps the time linear. */
enum { MAX_PLANES_COMPARED = 512 };

/* The cosine of 1°, within which planes may be the same. */
#define PARALLEL 0.99985

typedef enum { WHOLE_DRAWING, CONNECTED_PARTS, RUNS, ENTITIES } part_kind;

/* A part is a list of strands from its root on, which is its earliest. */
typedef struct {
    size_t root, next;
    bool placed;
} part_link;

typedef struct {
    healer *heal;
    junction_end *ends;
    part_link *links;
    LIST(point3) points; /* of the part at hand */
} flattener;

static size_t root_of(part_link *links, size_t member) {
    while (links[member].root != member) {
        links[member].root = links[links[member].root].root;
        member = links[member].root;
    }
    return member;
}

static void unite(part_link *links, size_t a, size_t b) {
    const size_t root_a = root_of(links, a);
    const size_t root_b = root_of(links, b);
    links[root_a > root_b ? root_a : root_b].root = root_a > root_b ? root_b : root_a;
}

static void find_parts(flattener *flat, part_kind kind) {
    const size_t count = flat->heal->set->strands.count;
    part_link *links = flat->links;
    for (size_t i = 0; i < count; i++)
        links[i] = (part_link){kind == WHOLE_DRAWING ? 0 : i, NO_INDEX, links[i].placed};
    for (size_t end = 0; end < 2 * count; end++)
        if (kind == CONNECTED_PARTS || (kind == RUNS && junction_partner(flat->ends, end) != NO_INDEX))
            unite(links, end / 2, flat->ends[end].first / 2);
    for (size_t i = count; i-- > 0;) {
        const size_t root = root_of(links, i);
        if (root != i) {
            links[i].next = links[root].next;
            links[root].next = i;
        }
    }
}

static bool sample_strand(flattener *flat, size_t index) {
    const trail nodes = strand_nodes(flat->heal->set, index);
    bool ok = list_push(flat->heal->reader, &flat->points, node_in_space(nodes.items[0]));
    for (size_t at = 0; ok && at + 1 < nodes.count;) {
        const bezier segment = bezier_from(nodes.items + at);
        const size_t samples = segment.degree == 1 ? 1 : SAMPLES_PER_DEGREE * segment.degree;
        for (size_t i = 1; ok && i <= samples; i++) {
            const point3 point = bezier_point_in_space(segment, (double)i / (double)samples);
            ok = isfinite(point.x + point.y + point.z)
                     ? list_push(flat->heal->reader, &flat->points, point)
                     : reader_invalid(flat->heal->reader, "A coordinate is too large to compute with.");
        }
        at += segment.degree;
    }
    return ok;
}

/* The index of a known plane that the part at hand lies in, or else that of `fit`'s plane, which is added. */
static size_t adopt_plane(flattener *flat, plane_fit *fit) {
    strand_set *set = flat->heal->set;
    const point3 normal = surface_normal(&fit->plane);
    for (size_t back = 1; back <= set->planes.count && back <= MAX_PLANES_COMPARED; back++) {
        plane_fit known = {.plane = set->planes.items[set->planes.count - back], .limit = fit->limit};
        if (fabs(point3_dot(normal, surface_normal(&known.plane))) > PARALLEL &&
            plane_holds(flat->points.items, flat->points.count, &known)) {
            fit->distance =
                known.distance > PLANE_ROUNDING * flat->heal->size ? known.distance : fit->distance;
            return set->planes.count - back;
        }
    }
    return list_push(flat->heal->reader, &set->planes, fit->plane) ? set->planes.count - 1 : NO_INDEX;
}

static bool place_part(flattener *flat, size_t root, plane_fit *fit) {
    const size_t plane = adopt_plane(flat, fit);
    for (size_t i = root; plane != NO_INDEX && i != NO_INDEX; i = flat->links[i].next) {
        flat->links[i].placed = true;
        flat->heal->set->strands.items[i].plane = plane;
        flat->heal->set->strands.items[i].drift.across = fit->distance;
    }
    return plane != NO_INDEX;
}

/* Any lone line is flat, so a curve in space that is made of lines must not be taken apart. */
static bool has_lone_line(const flattener *flat, size_t root) {
    for (size_t i = root; i != NO_INDEX; i = flat->links[i].next)
        if (flat->heal->set->strands.items[i].count == 2)
            return true;
    return false;
}

static bool refuse_part(flattener *flat, size_t root, const plane_fit *fit) {
    file_reader *input = flat->heal->reader;
    const point3 place = flat->points.items[fit->farthest];
    input->line = flat->heal->set->strands.items[root].line;
    return reader_invalid(
        input,
        "The curve is not flat: at (%.6g, %.6g, %.6g) it is %.3g off the plane that fits it best, and "
        "half the tolerance is allowed. Project it onto a plane, or leave its layer out.",
        place.x, place.y, place.z, fit->distance);
}

static bool place_parts(flattener *flat, part_kind kind) {
    find_parts(flat, kind);
    for (size_t root = 0; root < flat->heal->set->strands.count; root++) {
        if (flat->links[root].placed || flat->links[root].root != root)
            continue;
        flat->points.count = 0;
        for (size_t i = root; i != NO_INDEX; i = flat->links[i].next)
            if (!sample_strand(flat, i))
                return false;
        plane_fit fit;
        if (plane_through(flat->points.items, flat->points.count, flat->heal->reader->options->tolerance,
                          &fit)) {
            if (!place_part(flat, root, &fit))
                return false;
        } else if (kind == ENTITIES || (kind == RUNS && has_lone_line(flat, root))) {
            return refuse_part(flat, root, &fit);
        }
    }
    return true;
}

static bool find_planes(healer *heal) {
    const size_t count = heal->set->strands.count;
    flattener flat = {.heal = heal, .ends = junctions_new(heal->reader, heal->set)};
    flat.links = calloc(count, sizeof *flat.links);
    bool ok = flat.ends && flat.links ? junctions_gather(heal->reader, flat.ends, 2 * count, heal->gap)
                                      : reader_no_memory(heal->reader);
    for (part_kind kind = WHOLE_DRAWING; ok && kind <= ENTITIES; kind++)
        ok = place_parts(&flat, kind);
    free(flat.ends);
    free(flat.links);
    free(flat.points.items);
    return ok;
}

static bool is_level(const strand_set *set, double rounding) {
    for (size_t i = 1; i < set->nodes.count; i++)
        if (fabs(set->nodes.items[i].height - set->nodes.items[0].height) > rounding)
            return false;
    return true;
}

bool lay_flat(healer *heal) {
    strand_set *set = heal->set;
    const double rounding = PLANE_ROUNDING * heal->size;
    const double height = set->nodes.items[0].height;
    const surface_plane level = plane_across((point3){0, 0, 1}, fabs(height) > rounding ? height : 0);
    if (!(is_level(set, rounding) ? list_push(heal->reader, &set->planes, level) : find_planes(heal)))
        return false;
    for (size_t i = 0; i < set->strands.count; i++) {
        const surface_plane *plane = &set->planes.items[set->strands.items[i].plane];
        const trail nodes = strand_nodes(set, i);
        for (trail_node *node = nodes.items; node < nodes.items + nodes.count; node++) {
            const elastica_point flat = plane_coordinates(plane, node_in_space(*node));
            if (!plane_is_level(plane))
                node->point = point2_of(flat.x, flat.y);
            node->height = 0;
        }
    }
    return true;
}
