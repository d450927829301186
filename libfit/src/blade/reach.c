/* The design becomes a polygon, with a tree of discs over it for finding nearest points. A point is on the
 * side from which its nearest point is reached. One whose nearest point is an open end lies beyond the
 * design. */
#include "blade/reach.h"

#include "curve/flatten.h"
#include "piece/piece.h"

#include <stdlib.h>

/* The polygon's accuracy, as a share of the shorter of the design and the blade. */
static const double ACCURACY = 2e-6;

/* An end is sampled, and then so many times again around its furthest sample. */
enum { SAMPLES = 33, ZOOMS = 3, ZOOM_SAMPLES = 9, LEAF_SIDES = 4 };

typedef struct {
    vec centre;
    double radius;
} disc;

/* Node 1 holds all sides, and node n's halves are nodes 2n and 2n + 1. */
typedef struct {
    polygon polyline;
    bool closed;
    disc *discs;
} side_tree;

typedef struct {
    double distance;
    size_t side;
    double share; /* of the way along it */
} nearest_point;

static void build(side_tree *tree, size_t node, size_t first, size_t end) {
    const vec *points = tree->polyline.points;
    disc *around = &tree->discs[node];
    *around = (disc){(points[first] + points[end] + 2 * points[(first + end) / 2]) / 4, 0};
    for (size_t i = first; i <= end; i++)
        around->radius = greater(around->radius, vec_length(points[i] - around->centre));
    if (end - first > LEAF_SIDES) {
        build(tree, 2 * node, first, (first + end) / 2);
        build(tree, 2 * node + 1, (first + end) / 2, end);
    }
}

static double distance_to_disc(const side_tree *tree, size_t node, vec point) {
    return vec_length(point - tree->discs[node].centre) - tree->discs[node].radius;
}

static void search(const side_tree *tree, size_t node, size_t first, size_t end, vec point,
                   nearest_point *found) {
    if (distance_to_disc(tree, node, point) >= found->distance)
        return;
    if (end - first > LEAF_SIDES) {
        const size_t bounds[3] = {first, (first + end) / 2, end};
        const size_t nearer =
            distance_to_disc(tree, 2 * node, point) < distance_to_disc(tree, 2 * node + 1, point) ? 0 : 1;
        search(tree, 2 * node + nearer, bounds[nearer], bounds[nearer + 1], point, found);
        search(tree, 2 * node + 1 - nearer, bounds[1 - nearer], bounds[2 - nearer], point, found);
        return;
    }
    for (size_t i = first; i < end; i++) {
        const vec start = tree->polyline.points[i];
        const vec along = tree->polyline.points[i + 1] - start;
        const double share = clamp(vec_dot(point - start, along) / vec_square(along), 0, 1);
        const double distance = vec_length(point - start - share * along);
        if (distance < found->distance)
            *found = (nearest_point){distance, i, share};
    }
}

static vec direction_of(const side_tree *tree, size_t side) {
    const vec along = tree->polyline.points[side + 1] - tree->polyline.points[side];
    return along / (vec_length(along) + 1e-300);
}

/* Positive on the left. At a vertex, the mean of both sides' directions decides. */
static double signed_distance(const side_tree *tree, vec point) {
    const size_t sides = tree->polyline.count - 1;
    nearest_point found = {INFINITY, 0, 0};
    search(tree, 1, 0, sides, point, &found);
    vec direction = direction_of(tree, found.side);
    if (found.share == 0 || found.share == 1) {
        const bool backwards = found.share == 0;
        const bool at_end = backwards ? found.side == 0 : found.side + 1 == sides;
        if (at_end && !tree->closed)
            return 0;
        const size_t next = backwards ? found.side - 1 : found.side + 1;
        direction += direction_of(tree, !at_end ? next : backwards ? sides - 1 : 0);
    }
    const vec *start = &tree->polyline.points[found.side];
    return copysign(found.distance,
                    vec_cross(direction, point - (start[0] + found.share * (start[1] - start[0]))));
}

static void sample_distances(const side_tree *tree, const bare_piece *piece, const double range[2], int count,
                             double *distances) {
    double t[SAMPLES];
    piece_state states[SAMPLES];
    for (int i = 0; i < count; i++)
        t[i] = range[0] + (range[1] - range[0]) * i / (count - 1);
    piece_sample(piece, t, count, states);
    for (int i = 0; i < count; i++)
        distances[i] = signed_distance(tree, states[i].point);
}

/* The furthest on one side, from the samples of a range of t. */
static double furthest(const side_tree *tree, const bare_piece *piece, const double whole[2],
                       const double *samples, double sign) {
    double range[2] = {whole[0], whole[1]};
    double zoomed[ZOOM_SAMPLES];
    double most = 0;
    int count = SAMPLES;
    for (int zoom = 0;; zoom++) {
        int best = 0;
        for (int i = 1; i < count; i++)
            best = sign * samples[i] > sign * samples[best] ? i : best;
        most = greater(sign * samples[best], most);
        if (zoom == ZOOMS || most == 0)
            return most;
        const double step = (range[1] - range[0]) / (count - 1);
        const double middle = range[0] + best * step;
        range[0] = greater(middle - step, whole[0]);
        range[1] = lesser(middle + step, whole[1]);
        count = ZOOM_SAMPLES;
        sample_distances(tree, piece, range, count, zoomed);
        samples = zoomed;
    }
}

static void measure_piece(const side_tree *tree, elastica_piece *piece) {
    const bare_piece cutting = bare_piece_of(piece);
    const double before = piece->blade.cut[0] / piece->length;
    const double after = (piece->blade.length - piece->blade.cut[1]) / piece->length;
    const double ends[2][2] = {{-0.5 - before, -0.5}, {0.5, 0.5 + after}};
    piece->blade.reach[0] = piece->blade.reach[1] = 0;
    for (int end = 0; end < 2; end++) {
        double samples[SAMPLES];
        sample_distances(tree, &cutting, ends[end], SAMPLES, samples);
        for (int side = 0; side < 2; side++)
            piece->blade.reach[side] = greater(piece->blade.reach[side],
                                               furthest(tree, &cutting, ends[end], samples, side ? -1 : 1));
    }
}

bool measure_reach(const source_path *design, pieces_of_path pieces) {
    if (!pieces.count || !(pieces.first->blade.length > 0))
        return true;
    side_tree tree = {.closed = design->closed};
    const double accuracy = ACCURACY * lesser(design->frame.scale, pieces.first->blade.length / pieces.scale);
    if (!path_flatten(design, accuracy, SIZE_MAX, &tree.polyline))
        tree.discs = calloc(tree.polyline.count + 2, sizeof *tree.discs);
    const bool built = tree.discs;
    for (size_t i = 0; built && i < tree.polyline.count; i++) {
        const vec point = tree.polyline.points[i];
        tree.polyline.points[i] = pieces.scale * (pieces.mirrored ? conj(point) : point);
    }
    if (built)
        build(&tree, 1, 0, tree.polyline.count - 1);
    for (size_t i = 0; built && i < pieces.count; i++)
        if (pieces.first[i].blade.length > 0)
            measure_piece(&tree, &pieces.first[i]);
    free(tree.polyline.points);
    free(tree.discs);
    return built;
}
