/* A coarse curve becomes a unit vector of complex features, so |⟨shape, curve⟩|² is their likeness after the
 * best turn and scale. The table holds m, b ≥ 0 only: mirroring conjugates the features, and reversal negates
 * the even ones. The chart is cut into regions, one a lane, so that the winners differ. */
#include "search/table.h"

#include <pthread.h>
#include <stdint.h>
#include <string.h>

/* The table's sizes. More rows find more valleys, and every search reads them all. */
enum { ROWS = TABLE_DEPTH, GROUPS = 4, FEATURES = GROUPS + 2, VARIANTS = 4, MODES = 3, EVEN = 0, ODD = 1 };

/* Shapes that turn more than this, in radians, are left to the regression, which finds them well. */
static const double MOST_TURNING = 11;

/* Of the features for pinned ends and for end tangents, where the points together weigh 1. */
static const double CHORD_WEIGHT = 0.7;
static const double TANGENT_WEIGHT = 0.06;

typedef struct {
    vec part[2][FEATURES];
} table_features;

typedef struct {
    lanes_vec part[2][FEATURES];
} table_row;

enum { REGIONS = STARTS };

static float table_shapes[ROWS][REGIONS][SHAPE_SIZE];
static table_row table_rows[MODES][ROWS * BATCHES];
static pthread_once_t table_once = PTHREAD_ONCE_INIT;

static table_features features_of(const coarse_curve *coarse, elastica_ends ends) {
    const vec centre = coarse_curve_centre(coarse, ends);
    table_features features = {0};
    for (int group = 0; group < GROUPS; group++) {
        const int first = group * SIDE_NODES / GROUPS;
        const int last = (group + 1) * SIDE_NODES / GROUPS;
        double weight = 0;
        for (int j = first; j < last; j++) {
            features.part[EVEN][group] +=
                LANE_WEIGHTS[j] * (coarse->stop[1][j] + coarse->stop[0][j] - 2 * centre);
            features.part[ODD][group] += LANE_WEIGHTS[j] * (coarse->stop[1][j] - coarse->stop[0][j]);
            weight += 2 * LANE_WEIGHTS[j];
        }
        features.part[EVEN][group] *= 1 / sqrt(weight);
        features.part[ODD][group] *= 1 / sqrt(weight);
    }
    if (ends != ELASTICA_ENDS_FREE)
        features.part[ODD][GROUPS] =
            CHORD_WEIGHT * (coarse->stop[1][SIDE_NODES] - coarse->stop[0][SIDE_NODES]);
    if (ends == ELASTICA_ENDS_TANGENTS) {
        features.part[EVEN][GROUPS + 1] = TANGENT_WEIGHT * (coarse->tangent[1] - coarse->tangent[0]);
        features.part[ODD][GROUPS + 1] = TANGENT_WEIGHT * (coarse->tangent[1] + coarse->tangent[0]);
    }
    return features;
}

static double next_fraction(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) * 0x1p-53;
}

/* A region is a ring of ω = √|force| and a sector of the force's direction ψ. Under a large force the simple
 * shapes crowd around k = 1, where m² = 2(|force| + a), ever closer as ω grows: half are drawn there. */
static piece_shape draw_shape(int region, uint64_t *seed) {
    const int ring = region / 4;
    const int sector = region % 4;
    const double omega = sqrt(MAX_FORCE) * (ring + next_fraction(seed)) / 4;
    const double force = omega * omega;
    const double phase = (sector + next_fraction(seed)) / 4;
    const double level = next_fraction(seed);
    if (ring == 0 || next_fraction(seed) < 0.5)
        return (piece_shape){level * (8 + 2 * omega * (1 - phase)), force * cos(M_PI * phase),
                             force * sin(M_PI * phase)};
    const double psi = 2 * atan(sinh(phase * (omega / 2 + 2)));
    const double offset = copysign(4 * force * exp(-level * omega), next_fraction(seed) - 0.5);
    return (piece_shape){sqrt(fabs(2 * force * (1 + cos(psi)) + offset)), force * cos(psi), force * sin(psi)};
}

/* An end follows the separatrix θ = 4·atan(tan(α/4)·exp(ω(|t| − ½))), and the two tails add up at the middle.
 */
piece_shape shape_taut(double omega, double back, double on) {
    const double tail = 4 * omega * exp(-omega / 2);
    return (piece_shape){tail * (on + back), -omega * omega, omega * tail * (on - back)};
}

/* Near the force's bound. An end turns by from a third of a radian to a whole loop well inside the piece. */
static piece_shape draw_taut_shape(uint64_t *seed) {
    const double omega = sqrt(MAX_FORCE) * lesser(1, 0.6 + 0.8 * next_fraction(seed));
    const double back = exp(8 * next_fraction(seed) - 2.5);
    const double on = exp(8 * next_fraction(seed) - 2.5);
    return shape_taut(omega, back, on);
}

/* A quarter are taut, a quarter are like the table's, and the rest are not held to its little turning. */
piece_shape table_draw(uint64_t *seed) {
    piece_shape shape = draw_shape((int)(next_fraction(seed) * REGIONS), seed);
    const double kind = next_fraction(seed);
    if (kind < 0.25)
        shape = draw_taut_shape(seed);
    else if (kind > 0.5)
        shape.m = next_fraction(seed) * (12 + 1.5 * sqrt(vec_length(vec_of(shape.a, shape.b))));
    shape.m = copysign(shape.m, next_fraction(seed) - 0.5);
    shape.b = copysign(shape.b, next_fraction(seed) - 0.5);
    return shape;
}

static coarse_curve lane_curve(const lanes_trace *trace, int lane) {
    coarse_curve coarse;
    for (int side = 0; side < 2; side++) {
        for (int j = 0; j < SIDE_STOPS; j++)
            coarse.stop[side][j] =
                vec_of(trace->stop[side][j].point.x[lane], trace->stop[side][j].point.y[lane]);
        coarse.tangent[side] = vec_of(trace->end[side].tangent.x[lane], trace->end[side].tangent.y[lane]);
    }
    return coarse;
}

static double turning(piece_shape shape, const coarse_curve *coarse) {
    double sum = 0;
    for (int side = 0; side < 2; side++)
        for (int j = 0; j < SIDE_NODES; j++)
            sum +=
                LANE_WEIGHTS[j] * fabs(shape.m + vec_cross(coarse->stop[side][j], vec_of(shape.a, shape.b)));
    return sum;
}

static void store(int row, int region, piece_shape shape, const coarse_curve *coarse) {
    table_shapes[row][region][0] = (float)shape.m;
    table_shapes[row][region][1] = (float)shape.a;
    table_shapes[row][region][2] = (float)shape.b;
    for (int mode = 0; mode < MODES; mode++) {
        const table_features features = features_of(coarse, (elastica_ends)mode);
        double square = 0;
        for (int i = 0; i < FEATURES; i++)
            square += vec_square(features.part[EVEN][i]) + vec_square(features.part[ODD][i]);
        const double scale = 1 / sqrt(square);
        table_row *entry = &table_rows[mode][row * BATCHES + region / LANES];
        for (int parity = 0; parity < 2; parity++)
            for (int i = 0; i < FEATURES; i++) {
                entry->part[parity][i].x[region % LANES] = (float)(scale * creal(features.part[parity][i]));
                entry->part[parity][i].y[region % LANES] = (float)(scale * cimag(features.part[parity][i]));
            }
    }
}

static void fill_batch(int first, uint64_t *seed) {
    int filled[LANES] = {0};
    for (int missing = ROWS * LANES; missing;) {
        piece_shape drawn[LANES];
        lanes shapes[SHAPE_SIZE] = {{0}};
        for (int lane = 0; lane < LANES; lane++) {
            const piece_shape shape = drawn[lane] =
                filled[lane] < ROWS ? draw_shape(first + lane, seed) : (piece_shape){0};
            shapes[0][lane] = (float)shape.m;
            shapes[1][lane] = (float)shape.a;
            shapes[2][lane] = (float)shape.b;
        }
        lanes_trace trace;
        lanes_follow(shapes, &trace);
        for (int lane = 0; lane < LANES; lane++) {
            if (filled[lane] == ROWS)
                continue;
            const coarse_curve coarse = lane_curve(&trace, lane);
            if (turning(drawn[lane], &coarse) < MOST_TURNING) {
                store(filled[lane]++, first + lane, drawn[lane], &coarse);
                missing--;
            }
        }
    }
}

static void build_table(void) {
    uint64_t seed = 1;
    for (int first = 0; first < REGIONS; first += LANES)
        fill_batch(first, &seed);
}

/* Positive floats order as their bits do, so a key is a likeness with its place in the lowest bits. */
enum { PLACE_MASK = ROWS * VARIANTS * REGIONS - 1 };
typedef int32_t lanes_bits __attribute__((vector_size(sizeof(lanes))));

SIMD_INLINE void score_row(const table_row *row, const float curve[2][FEATURES][2],
                           lanes likeness[VARIANTS]) {
    lanes_vec direct[2], mirrored[2];
#pragma GCC unroll 2
    for (int parity = 0; parity < 2; parity++) {
        lanes xx = {0};
        lanes xy = {0};
        lanes yx = {0};
        lanes yy = {0};
#pragma GCC unroll 6
        for (int i = 0; i < FEATURES; i++) {
            const lanes_vec *entry = &row->part[parity][i];
            xx += entry->x * curve[parity][i][0];
            xy += entry->x * curve[parity][i][1];
            yx += entry->y * curve[parity][i][0];
            yy += entry->y * curve[parity][i][1];
        }
        direct[parity] = (lanes_vec){xx + yy, xy - yx};
        mirrored[parity] = (lanes_vec){xx - yy, xy + yx};
    }
#pragma GCC unroll 4
    for (int variant = 0; variant < VARIANTS; variant++) {
        const lanes_vec *sums = variant & 1 ? mirrored : direct;
        const float even = variant & 2 ? -1 : 1;
        const lanes x = sums[ODD].x + even * sums[EVEN].x;
        const lanes y = sums[ODD].y + even * sums[EVEN].y;
        likeness[variant] = x * x + y * y;
    }
}

/* For each region, the least unlikeness 1 − likeness, as a key. */
SIMD_CLONES static void scan(const table_row *rows, const float curve[2][FEATURES][2], int depth, int count,
                             int32_t *best) {
    int32_t keys[VARIANTS * REGIONS];
    for (int i = 0; i < VARIANTS * REGIONS; i++)
        keys[i] = INT32_MAX;
    for (int row = 0; row < depth * BATCHES; row++) {
        lanes likeness[VARIANTS];
        score_row(&rows[row], curve, likeness);
#pragma GCC unroll 4
        for (int variant = 0; variant < VARIANTS; variant++) {
            const lanes_bits found = ((lanes_bits)(1.00001F - likeness[variant]) & ~PLACE_MASK) |
                                     (row / BATCHES * VARIANTS * REGIONS);
            int32_t *kept = keys + variant * REGIONS + row % BATCHES * LANES;
#pragma omp simd simdlen(8)
            for (int lane = 0; lane < LANES; lane++)
                kept[lane] = found[lane] < kept[lane] ? found[lane] : kept[lane];
        }
    }
    for (int i = 0; i < VARIANTS * REGIONS; i++)
        keys[i] |= i;
    for (int i = 0; i < VARIANTS * REGIONS; i++) {
        int rank = 0;
#pragma omp simd reduction(+ : rank)
        for (int j = 0; j < VARIANTS * REGIONS; j++)
            rank += keys[j] < keys[i] ? 1 : 0;
        best[rank < count ? rank : count] = keys[i];
    }
}

void table_lookup(const coarse_curve *coarse, elastica_ends ends, int depth, int count, piece_shape *shapes) {
    pthread_once(&table_once, build_table);
    const table_features features = features_of(coarse, ends);
    double square = 0;
    for (int i = 0; i < FEATURES; i++)
        square += vec_square(features.part[EVEN][i]) + vec_square(features.part[ODD][i]);
    const double scale = 1 / sqrt(square + 1e-30);
    float curve[2][FEATURES][2];
    for (int parity = 0; parity < 2; parity++)
        for (int i = 0; i < FEATURES; i++) {
            curve[parity][i][0] = (float)(scale * creal(features.part[parity][i]));
            curve[parity][i][1] = (float)(scale * cimag(features.part[parity][i]));
        }
    int32_t best[VARIANTS * REGIONS + 1];
    scan(table_rows[ends], (const float(*)[FEATURES][2])curve, depth, count, best);
    for (int i = 0; i < count; i++) {
        const int place = best[i] & PLACE_MASK;
        const int variant = place / REGIONS % VARIANTS;
        const float *s = table_shapes[place / (REGIONS * VARIANTS)][place % REGIONS];
        const double mirror = variant & 1 ? -1 : 1;
        const double reverse = variant & 2 ? -1 : 1;
        shapes[i] = (piece_shape){mirror * reverse * s[0], s[1], mirror * s[2]};
    }
}
