/* Levenberg–Marquardt in every lane. End tangents are a penalty that stiffens as the search goes on: the
 * starts first slide onto the nearest branch of shapes that have those tangents, and then along it. */
#include "search/search.h"

#include "search/misfit.h"
#include "search/table.h"

typedef struct {
    lanes shapes[SHAPE_SIZE], trial[SHAPE_SIZE];
    lanes_misfit misfit;
    lanes damping;
    lanes value, gain; /* the penalised misfit, and what the trial is expected to take off it */
} search_descent;

/* The damping's metric: changes of this size in m and in the force bend a shape about as much. */
static const float CURVATURE_UNIT = 4;
static const float FORCE_UNIT = 40;

/* The weight of the end tangents' squared misses: at first, its growth a round, and at last. */
static const float FIRST_PENALTY = 0.01F;
static const float PENALTY_GROWTH = 2;
static const float LAST_PENALTY = 0.3F;

/* The weight of the chord, where the ends are pinned. */
static const float CHORD_WEIGHT = 20;

/* The damped Gauss–Newton step by LDLᵀ, held to the tangent plane of the force's bound where it would cross.
 */
SIMD_CLONES static void propose(search_descent *descent, float penalty) {
    const lanes_squares *p = &descent->misfit.points;
    const lanes_squares *t = &descent->misfit.tangents;
    lanes h[6], g[SHAPE_SIZE];
    for (int i = 0; i < 6; i++)
        h[i] = p->matrix[i] + penalty * t->matrix[i];
    for (int i = 0; i < SHAPE_SIZE; i++)
        g[i] = p->slope[i] + penalty * t->slope[i];
    descent->value = p->value + penalty * t->value + 1e-13F;
    const float cu = 1 / (CURVATURE_UNIT * CURVATURE_UNIT);
    const float fu = 1 / (FORCE_UNIT * FORCE_UNIT);
    const lanes damping = descent->damping * descent->value;
    const float rounding = 1 + 2e-6F;
    const lanes mm = h[0] * rounding + damping * cu;
    const lanes aa = h[2] * rounding + damping * fu;
    const lanes bb = h[5] * rounding + damping * fu;
    const lanes over_m = 1 / mm;
    const lanes am = h[1] * over_m;
    const lanes bm = h[3] * over_m;
    const lanes over_a = 1 / (aa - am * h[1]);
    const lanes ba_part = h[4] - bm * h[1];
    const lanes ba = ba_part * over_a;
    const lanes over_b = 1 / (bb - bm * h[3] - ba * ba_part);
    const lanes ga = g[1] - am * g[0];
    const lanes gb = g[2] - bm * g[0] - ba * ga;
    const lanes a = descent->shapes[1];
    const lanes b = descent->shapes[2];
    const lanes nb = b - ba * a;
#pragma omp simd simdlen(8)
    for (int i = 0; i < LANES; i++) {
        const float force = sqrtf(a[i] * a[i] + b[i] * b[i]);
        const float excess =
            force * (force - (float)MAX_FORCE) - a[i] * ga[i] * over_a[i] - nb[i] * gb[i] * over_b[i];
        const float hold =
            (excess > 0 ? excess : 0) / (a[i] * a[i] * over_a[i] + nb[i] * nb[i] * over_b[i] + 1e-20F);
        const float ya = ga[i] + hold * a[i];
        const float yb = gb[i] + hold * nb[i];
        const float db = -yb * over_b[i];
        const float da = -ya * over_a[i] - ba[i] * db;
        const float dm = -g[0][i] * over_m[i] - am[i] * da - bm[i] * db;
        const float reached = sqrtf((a[i] + da) * (a[i] + da) + (b[i] + db) * (b[i] + db));
        const float shrink = (float)MAX_FORCE / (reached > (float)MAX_FORCE ? reached : (float)MAX_FORCE);
        descent->trial[0][i] = descent->shapes[0][i] + dm;
        descent->trial[1][i] = (a[i] + da) * shrink;
        descent->trial[2][i] = (b[i] + db) * shrink;
        descent->gain[i] = -(g[0][i] * dm + g[1][i] * da + g[2][i] * db);
    }
}

SIMD_INLINE void keep_where(const int better[LANES], const lanes *from, lanes *to, size_t count) {
    for (size_t k = 0; k < count; k++)
#pragma omp simd simdlen(8)
        for (int i = 0; i < LANES; i++) {
            const float offered = from[k][i];
            const float kept = to[k][i];
            to[k][i] = better[i] ? offered : kept;
        }
}

SIMD_CLONES static void judge(search_descent *descent, const lanes_misfit *tried, float penalty) {
    const lanes ratio =
        (descent->value - tried->points.value - penalty * tried->tangents.value) / descent->gain;
    int better[LANES];
#pragma omp simd simdlen(8)
    for (int i = 0; i < LANES; i++) {
        better[i] = ratio[i] > 0 && descent->gain[i] > 0;
        descent->damping[i] *= !better[i] ? 8 : ratio[i] > 0.5F ? 0.25F : 1.5F;
    }
    keep_where(better, descent->trial, descent->shapes, SHAPE_SIZE);
    keep_where(better, (const lanes *)tried, (lanes *)&descent->misfit, sizeof *tried / sizeof(lanes));
}

static float least_value(const search_descent *batches, int count) {
    float best = INFINITY;
    for (const search_descent *descent = batches; descent < batches + count; descent++)
        for (int i = 0; i < LANES; i++)
            best = descent->value[i] < best ? descent->value[i] : best;
    return best;
}

/* Whether a lane is still falling fast enough that six such rounds would take it below the best. */
static bool worth_going_on(const search_descent *descent, float best) {
    float hoped = INFINITY;
    for (int i = 0; i < LANES; i++) {
        const float reach = descent->value[i] - 6 * descent->gain[i];
        hoped = reach < hoped ? reach : hoped;
    }
    return hoped < 0.98F * best - 1e-12F;
}

static lanes_goal goal_of(const coarse_curve *coarse, elastica_ends ends, vec centre) {
    lanes_goal goal = {.ends = ends, .chord_weight = ends == ELASTICA_ENDS_FREE ? 0 : CHORD_WEIGHT};
    for (int side = 0; side < 2; side++) {
        for (int j = 0; j < SIDE_STOPS; j++) {
            goal.stop[side][j].x = (float)creal(coarse->stop[side][j] - centre) - (lanes){0};
            goal.stop[side][j].y = (float)cimag(coarse->stop[side][j] - centre) - (lanes){0};
        }
        goal.tangent[side][0] = (float)creal(coarse->tangent[side]);
        goal.tangent[side][1] = (float)cimag(coarse->tangent[side]);
    }
    return goal;
}

static bare_piece piece_in_lane(const search_descent *descent, int i, vec centre) {
    const vec factor = vec_of(descent->misfit.factor.x[i], descent->misfit.factor.y[i]);
    return (bare_piece){{descent->shapes[0][i], descent->shapes[1][i], descent->shapes[2][i]},
                        centre - factor * vec_of(descent->misfit.centre.x[i], descent->misfit.centre.y[i]),
                        atan2f((float)cimag(factor), (float)creal(factor)),
                        vec_length(factor)};
}

bool same_valley(piece_shape shape, piece_shape bend) {
    const double force = vec_length(vec_of(shape.a, shape.b));
    return fabs(shape.m - bend.m) < 0.1 * (1 + fabs(shape.m)) &&
           vec_length(vec_of(shape.a - bend.a, shape.b - bend.b)) < 0.15 * (20 + force);
}

/* At a penalty's minimum, meeting the tangents exactly costs as much again as the penalty. Ties within
 * rounding go to the smaller force. */
static int collect(const search_descent *batches, int batch_count, float penalty, vec centre,
                   candidate found[STARTS]) {
    float estimate[STARTS];
    int starts = 0;
    for (int k = 0; k < batch_count; k++)
        for (int i = 0; i < LANES; i++) {
            const search_descent *descent = &batches[k];
            const float force_squared =
                descent->shapes[1][i] * descent->shapes[1][i] + descent->shapes[2][i] * descent->shapes[2][i];
            estimate[starts++] =
                descent->value[i] + penalty * descent->misfit.tangents.value[i] + 1e-16F * force_squared;
        }
    int order[STARTS];
    int usable = 0;
    int count = 0;
    for (int i = 0; i < starts; i++) {
        if (!(estimate[i] < INFINITY))
            continue;
        int place = usable++;
        for (; place && estimate[order[place - 1]] > estimate[i]; place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    for (int k = 0; k < usable; k++) {
        const bare_piece reached = piece_in_lane(&batches[order[k] / LANES], order[k] % LANES, centre);
        bool known = !(reached.length > 1e-3);
        for (int j = 0; j < count && !known; j++)
            known = same_valley(found[j].bare.shape, reached.shape);
        if (!known)
            found[count++] = (candidate){reached, estimate[order[k]]};
    }
    return count;
}

static void set_starts(search_descent *descent, const piece_shape starts[LANES]) {
    for (int i = 0; i < LANES; i++) {
        descent->shapes[0][i] = (float)starts[i].m;
        descent->shapes[1][i] = (float)starts[i].a;
        descent->shapes[2][i] = (float)starts[i].b;
        descent->damping[i] = 0.1F;
    }
}

static void begin(search_descent *descent, const piece_shape starts[LANES], const lanes_goal *goal,
                  float penalty) {
    set_starts(descent, starts);
    lanes_measure(descent->shapes, goal, &descent->misfit);
    propose(descent, penalty);
}

int search_from(const coarse_curve *coarse, elastica_ends ends, const piece_shape starts[STARTS],
                search_effort effort, candidate found[STARTS]) {
    const vec centre = coarse_curve_centre(coarse, ends);
    const lanes_goal goal = goal_of(coarse, ends, centre);
    const float stiffest = ends == ELASTICA_ENDS_TANGENTS ? LAST_PENALTY : 0;
    float penalty = fminf(FIRST_PENALTY, stiffest);
    search_descent batches[BATCHES];
    for (int k = 0; k < effort.batches; k++)
        begin(&batches[k], starts + k * LANES, &goal, penalty);
    for (int round = 0, busy = BATCHES; round < effort.rounds && busy; round++) {
        const float best = least_value(batches, effort.batches);
        const float next = fminf(penalty * PENALTY_GROWTH, stiffest);
        busy = 0;
        for (search_descent *descent = batches; descent < batches + effort.batches; descent++) {
            if (penalty == stiffest && round >= 2 && !worth_going_on(descent, best))
                continue;
            lanes_misfit tried;
            lanes_measure(descent->trial, &goal, &tried);
            judge(descent, &tried, penalty);
            propose(descent, next);
            busy++;
        }
        penalty = next;
    }
    return collect(batches, effort.batches, penalty, centre, found);
}

/* So heavy that the ends alone place a shape. */
static const float RIGID_CHORD = 1e4F;

/* Newton's method needs few rounds from nearby, and another start is cheaper than a long way. */
enum { PROJECTING_ROUNDS = 8 };

/* Radians squared: near enough to the tangents for a descent to start from. */
static const float ON_BRANCH = 1e-3F;

static void measure_tangents(const lanes shapes[SHAPE_SIZE], const lanes_goal *goal, lanes_misfit *misfit) {
    lanes_measure(shapes, goal, misfit);
    misfit->points = (lanes_squares){0};
}

int search_branches(const coarse_curve *coarse, const piece_shape starts[LANES], candidate found[LANES]) {
    const vec centre = coarse_curve_centre(coarse, ELASTICA_ENDS_TANGENTS);
    lanes_goal goal = goal_of(coarse, ELASTICA_ENDS_TANGENTS, centre);
    goal.chord_weight = RIGID_CHORD;
    search_descent descent;
    set_starts(&descent, starts);
    measure_tangents(descent.shapes, &goal, &descent.misfit);
    for (int round = 0; round < PROJECTING_ROUNDS; round++) {
        propose(&descent, 1);
        lanes_misfit tried;
        measure_tangents(descent.trial, &goal, &tried);
        judge(&descent, &tried, 1);
    }
    lanes_measure(descent.shapes, &goal, &descent.misfit);
    int count = 0;
    for (int i = 0; i < LANES; i++)
        if (descent.misfit.tangents.value[i] < ON_BRANCH && descent.misfit.points.value[i] < INFINITY)
            found[count++] = (candidate){piece_in_lane(&descent, i, centre), descent.misfit.points.value[i]};
    return count;
}

int search_shapes(const coarse_curve *coarse, elastica_ends ends, const piece_shape *hints, int hint_count,
                  search_effort effort, candidate found[STARTS]) {
    piece_shape starts[STARTS];
    for (int i = 0; i < hint_count; i++)
        starts[i] = shape_within_force(hints[i], MAX_FORCE);
    table_lookup(coarse, ends, effort.depth, effort.batches * LANES - hint_count, starts + hint_count);
    return search_from(coarse, ends, starts, effort, found);
}
