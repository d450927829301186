/* Seeds are spread evenly over the stable shapes, and Newton's method runs from those nearest the clamps. */
#include "blade/equilibria.h"

#include "paper/params.h"
#include "piece/properties.h"

#include <stdlib.h>

/* Only a blade with few loops has several ways to lie, so it gets more of the runs. */
enum { SEEDS = 800, GENTLE_SEEDS = 100, RUNS_UNCOILED = 128, RUNS_COILED = 20 };

/* The search passes the force bound, to notice where the shape of least energy is beyond it. */
static const double MAX_ROOT_FORCE = 28;

/* Below this bend, angles scale linearly and the slack with their square, to 1e-12. */
static const double LINEAR_BEND = 1e-4;

typedef struct {
    blade_clamping clamps;
    double bend;
    int count;
    shooting_shot found[MAX_EQUILIBRIA];
} equilibrium_search;

static bool is_known(const equilibrium_search *search, const shooting_shot *candidate) {
    const vec force = vec_of(candidate->shape.a, candidate->shape.b);
    for (const shooting_shot *shot = search->found; shot < search->found + search->count; shot++)
        if (fabs(shot->pose.turn - candidate->pose.turn) < 1 &&
            fabs(shot->start_curvature - candidate->start_curvature) <
                1e-3 * (search->bend + fabs(shot->start_curvature)) &&
            vec_length(vec_of(shot->shape.a, shot->shape.b) - force) < 1e-3 * (10 + vec_length(force)))
            return true;
    return false;
}

static double force_of(piece_shape shape) {
    return vec_length(vec_of(shape.a, shape.b));
}

/* The clamps' pose with the number of loops that is nearest to a shot's. */
static shooting_aim aim_for(const equilibrium_search *search, const shooting_shot *from) {
    const double loops =
        nearbyint((from->pose.turn - (search->clamps.end - search->clamps.start)) / (2 * M_PI));
    return (shooting_aim){clamping_pose(search->clamps, (int)clamp(loops, -1000, 1000)), search->bend};
}

/* A margin of 0 is left out: such a shape, like the figure eight, slides freely into others. */
static void follow(equilibrium_search *search, shooting_shot from) {
    const shooting_aim aim = aim_for(search, &from);
    /* Each loop takes 4 / √|force| of the slack. */
    const double loops = floor(fabs(aim.pose.turn) / (2 * M_PI) - 1);
    if (fabs(aim.pose.turn) > 2 * M_PI * MAX_TURNS + 1e-6 ||
        3 * loops > MAX_ROOT_FORCE * search->clamps.slack)
        return;
    for (int i = 0;
         i < 50 && pose_error(aim.pose, from.pose) > 1e-14 * search->bend && shot_improve(&from, aim); i++)
        if (is_known(search, &from) || force_of(from.shape) > 2 * MAX_ROOT_FORCE * MAX_ROOT_FORCE)
            return;
    const double allowed = force_of(from.shape) > MAX_FORCE * (1 + 1e-6) ? 1e-7 : 1e-10;
    if (pose_error(aim.pose, from.pose) <= allowed && aim_missed(aim, from.pose) < 1e-12 &&
        !is_known(search, &from) && shape_stability_margin(from.shape) > 1e-7 &&
        search->count < MAX_EQUILIBRIA)
        search->found[search->count++] = from;
}

/* Coordinate `axis` of the n-th point of an additive sequence that fills the unit cube evenly. Its steps are
 * the powers of 1/g, where g⁴ = g + 1. */
static double spread(int n, int axis) {
    static const double steps[] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    const double x = 0.5 + n * steps[axis];
    return x - floor(x);
}

/* The quarter period grows as the logarithm of 1 / |1 − k²|, and is what the seeds sample evenly. */
static piece_shape seed(int n) {
    const double x = 2 * spread(n, 0) - 1;
    const double gap = 1 / cosh(2.5 * fabs(x) + 7.5 * x * x * x * x);
    const double root = sqrt(1 - gap * gap);
    const double k = x < 0 ? root : 1 / root;
    elliptic_shape elliptic;
    elliptic_init(&elliptic, k);
    const double quarter = elliptic_quarter(&elliptic);
    const double middle = quarter * (2 * spread(n, 1) - 1) * (k < 1 ? 1 : 2);
    const double longest = lesser(MAX_ROOT_FORCE, k < 1 ? 6 * quarter : M_PI * (MAX_TURNS + 1) / k);
    const double ell = longest * spread(n, 2);
    return piece_of_params((elastica_params){k, middle - ell / 2, ell, 1, 0, 0, 0}).shape;
}

/* A nearly straight shape with the clamps' slack, from tension to past the second buckling load. */
static piece_shape gentle_seed(int n, double slack) {
    const double root = -MAX_ROOT_FORCE + (MAX_ROOT_FORCE + 10) * sqrt(spread(n, 0));
    const double small = 1e-3 * exp(lesser(root, 0) / 2);
    const vec mix = small * vec_heading(2 * M_PI * spread(n, 1));
    const piece_shape shape = {creal(mix), root * fabs(root), cimag(mix) * (3 + fabs(root))};
    const double growth = sqrt(slack / (1 - vec_length(shot_of(shape).pose.chord)));
    return (piece_shape){growth * shape.m, shape.a, growth * shape.b};
}

typedef struct {
    piece_shape shape;
    double turn, missed; /* of its aim */
} start;

static start start_from(const equilibrium_search *search, shooting_shot from) {
    const shooting_aim aim = aim_for(search, &from);
    return (start){from.shape, aim.pose.turn, lesser(aim_missed(aim, from.pose), INFINITY)};
}

static shooting_shot mirrored(shooting_shot shot) {
    return (shooting_shot){{-shot.shape.m, shot.shape.a, -shot.shape.b},
                           {-shot.pose.turn, conj(shot.pose.chord)},
                           -shot.start_curvature,
                           shot.complement};
}

static int by_turn_then_miss(const void *first, const void *second) {
    const start *a = first;
    const start *b = second;
    return a->turn != b->turn ? order_of(a->turn, b->turn) : order_of(a->missed, b->missed);
}

/* Follows the nearest starts of each winding. */
static bool follow_nearest(equilibrium_search *search, start *starts, int count, deadline due) {
    qsort(starts, count, sizeof *starts, by_turn_then_miss);
    for (int i = 0, rank = 0; i < count; i++) {
        rank = i && starts[i].turn == starts[i - 1].turn ? rank + 1 : 0;
        if (rank >= (fabs(starts[i].turn) < 3 * M_PI ? RUNS_UNCOILED : RUNS_COILED))
            continue;
        if (deadline_passed(due))
            return false;
        follow(search, shot_of(starts[i].shape));
    }
    return true;
}

elastica_status find_equilibria(blade_clamping clamping, deadline due, piece_shape shapes[MAX_EQUILIBRIA],
                                int *count) {
    const double bend =
        lesser(1, greater(4 * sqrt(clamping.slack), greater(fabs(clamping.start), fabs(clamping.end))));
    const double zoom = greater(1, LINEAR_BEND / bend);
    equilibrium_search search = {
        .clamps = {zoom * clamping.start, zoom * clamping.end, zoom * zoom * clamping.slack},
        .bend = zoom * bend};
    start *starts = malloc((GENTLE_SEEDS + 2 * SEEDS) * sizeof *starts);
    if (!starts)
        return ELASTICA_NO_MEMORY;
    int seeded = 0;
    for (int n = 0; n < GENTLE_SEEDS && clamping.slack < 0.3; n++)
        starts[seeded++] = start_from(&search, shot_of(gentle_seed(n, search.clamps.slack)));
    for (int n = 1; n <= SEEDS && bend > 0.1; n++) {
        const shooting_shot left = shot_of(seed(n));
        starts[seeded++] = start_from(&search, left);
        starts[seeded++] = start_from(&search, mirrored(left));
    }
    /* Arcs go first, so that one that fits comes back exact. */
    for (int loops = -MAX_TURNS - 1; loops <= MAX_TURNS + 1; loops++)
        follow(&search, shot_of((piece_shape){clamping_pose(search.clamps, loops).turn, 0, 0}));
    const bool in_time = follow_nearest(&search, starts, seeded, due);
    free(starts);
    for (*count = 0; *count < search.count; ++*count) {
        const piece_shape found = search.found[*count].shape;
        shapes[*count] = (piece_shape){found.m / zoom, found.a, found.b / zoom};
    }
    return in_time ? ELASTICA_OK : ELASTICA_TIMEOUT;
}
