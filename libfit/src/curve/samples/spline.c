/* The C2 cubic spline of each run, with the length along the chords as its parameter. Without noise every
 * station is a knot. With it, knots take their values from regressions, and are added wherever the stations
 * lie further to one side of the spline than noise would put them. */
#include "curve/samples/regression.h"

/* In standard deviations: one station's distance, or the mean of a block, that calls for another knot. */
static const double SIGNIFICANT = 3.2;

/* A periodic spline is solved with this many knots repeated at both ends: their pull halves with each. */
enum { WRAP = 56, RING_KNOTS = 4 };

typedef struct {
    long index; /* from the run's first station */
    double t, pivot;
    vec value, slope;
} knot;

typedef struct {
    station_list *list;
    long first, chords;
    bool ring;
    double *t;   /* of each station; a ring's run on for another lap */
    knot *knots; /* from −WRAP to count + WRAP */
    long count;
} run;

static station *station_of(const run *r, long i) {
    return station_at(r->list, r->first + i);
}

static vec secant(const knot *k) {
    return (k[1].value - k[0].value) / (k[1].t - k[0].t);
}

/* own·d₀ + next·d₁ = sum, for the slopes at an end knot and its neighbour. */
typedef struct {
    double own, next;
    vec sum;
} end_rule;

/* One cubic over the last two spans keeps the spline's order. Where that would extrapolate far or from an
 * unsteady bend, the last span is a parabola. */
static end_rule end_rule_at(const knot *end, int way, long count) {
    const knot *spans = way > 0 ? end : end - 1;
    const vec near = secant(spans);
    if (count <= 2)
        return (end_rule){1, 0, near};
    const vec far = secant(spans + way);
    const double a = fabs(end[way].t - end->t), b = fabs(end[2 * way].t - end[way].t);
    if (count == 3 || a > 3 * b ||
        fabs(vec_turn(near, far) - vec_turn(far, secant(spans + 2 * way))) > M_PI / 4)
        return (end_rule){1, 1, 2 * near};
    return (end_rule){b, a + b, ((3 * a + 2 * b) * b * near + a * a * far) / (a + b)};
}

/* b·dᵢ₋₁ + 2(a + b)·dᵢ + a·dᵢ₊₁ = 3(b·Δᵢ₋₁ + a·Δᵢ) for the spans a and b around knot i, by Thomas's method.
 */
static void solve_slopes(knot *k, long count, end_rule start, end_rule end) {
    k[0].pivot = start.next / start.own, k[0].slope = start.sum / start.own;
    for (long i = 1; i < count - 1; i++) {
        const double a = k[i].t - k[i - 1].t, b = k[i + 1].t - k[i].t,
                     diagonal = 2 * (a + b) - b * k[i - 1].pivot;
        k[i].pivot = a / diagonal;
        k[i].slope = (3 * (b * secant(k + i - 1) + a * secant(k + i)) - b * k[i - 1].slope) / diagonal;
    }
    k[count - 1].slope =
        (end.sum - end.next * k[count - 2].slope) / (end.own - end.next * k[count - 2].pivot);
    for (long i = count - 2; i >= 0; i--)
        k[i].slope -= k[i].pivot * k[i + 1].slope;
}

static void interpolate(const run *r) {
    knot *k = r->knots, *last = k + r->count - 1;
    if (!r->ring) {
        solve_slopes(k, r->count, end_rule_at(k, 1, r->count), end_rule_at(last, -1, r->count));
        return;
    }
    for (long i = 1; i <= WRAP; i++) {
        k[-i] = last[-i], k[-i].t -= r->t[r->chords];
        last[i] = k[i], last[i].t += r->t[r->chords];
    }
    const end_rule unimportant = {1, 0, 0};
    solve_slopes(k - WRAP, r->count + 2 * WRAP, unimportant, unimportant);
    last->slope = k->slope;
}

/* The cubic through the stations as far as the neighbouring knots. */
static vec smoothed(const run *r, long i) {
    const knot *k = r->knots;
    const long last = r->count - 1;
    const bool seam = r->ring && (i == 0 || i == last), end = i == 0 || i == last;
    const station *own = station_of(r, k[i].index);
    const long from = seam ? k[last - 1].index : k[i > 0 ? i - 1 : 0].index;
    const long to = seam ? r->chords + k[1].index : k[i < last ? i + 1 : last].index;
    if (to - from < 4 || (own->pinned && (r->ring || !end)))
        return own->point;
    const regression fit = regress(r->list, r->first + from, r->t + from, to - from + 1, 3);
    vec slope;
    return regression_at(&fit, seam ? r->t[r->chords] : k[i].t, &slope);
}

static void place_knots(run *r) {
    r->count = 0;
    for (long i = 0; i <= r->chords; i++)
        if (station_of(r, i)->knot)
            r->knots[r->count++] = (knot){.index = i, .t = r->t[i], .value = station_of(r, i)->point};
    for (long i = 0; r->list->noise > 0 && i < r->count; i++)
        r->knots[i].value = smoothed(r, i);
}

typedef struct {
    double sum, weight;
    bool significant;
} residual;

/* Over the stations in [from, to) of one span, and over each half of them in turn. */
static residual residual_of(const run *r, const knot *k, long from, long to) {
    residual all;
    if (to - from == 1) {
        const station *s = station_of(r, from);
        const double h = k[1].t - k->t, u = (r->t[from] - k->t) / h;
        const vec second = 3 * secant(k) - 2 * k->slope - k[1].slope,
                  third = k->slope + k[1].slope - 2 * secant(k);
        const vec point = k->value + h * u * (k->slope + u * (second + u * third));
        all = (residual){s->weight *
                             across_tangent(s->point, point, k->slope + u * (2 * second + 3 * u * third)),
                         s->weight, false};
    } else {
        const residual a = residual_of(r, k, from, (from + to) / 2),
                       b = residual_of(r, k, (from + to) / 2, to);
        all = (residual){a.sum + b.sum, a.weight + b.weight, a.significant || b.significant};
    }
    /* Long spans hold many blocks, and chance alone would put some of them past a fixed limit. */
    const double limit = SIGNIFICANT + 0.12 * log2((double)(k[1].index - k->index) / (to - from));
    all.significant |= fabs(all.sum) > limit * r->list->noise * sqrt(all.weight);
    return all;
}

static bool add_knots(const run *r) {
    bool added = false;
    for (const knot *k = r->knots; k < r->knots + r->count - 1; k++)
        if (k[1].index - k->index > 1 && residual_of(r, k, k->index, k[1].index + 1).significant)
            added = station_of(r, (k->index + k[1].index) / 2)->knot = true;
    return added;
}

static void measure_chords(const run *r) {
    r->t[0] = 0;
    for (long i = 1; i <= r->chords; i++) {
        const double chord = vec_length(station_of(r, i)->point - station_of(r, i - 1)->point);
        r->t[i] = r->t[i - 1] + greater(chord, 1e-15 * r->t[i - 1] + 1e-150);
    }
    for (long i = 1; r->ring && i <= r->chords; i++)
        r->t[r->chords + i] = r->t[r->chords] + r->t[i];
}

/* The ends go back to their stations last, so that their own noise calls for no knots. */
static void fit_run(run *r) {
    measure_chords(r);
    for (long i = 0; r->ring && i < RING_KNOTS; i++)
        station_of(r, i * r->chords / RING_KNOTS)->knot = true;
    do {
        place_knots(r);
        interpolate(r);
    } while (add_knots(r));
    if (!r->ring && r->list->noise > 0) {
        r->knots[0].value = station_of(r, 0)->point;
        r->knots[r->count - 1].value = station_of(r, r->chords)->point;
        interpolate(r);
    }
    for (const knot *k = r->knots; k < r->knots + r->count - 1; k++) {
        station *start = station_of(r, k->index), *end = station_of(r, k[1].index);
        start->value = k->value, start->handles[1] = k->slope * (k[1].t - k->t) / 3;
        end->value = k[1].value, end->handles[0] = k[1].slope * (k->t - k[1].t) / 3;
    }
}

bool stations_fit_spline(station_list *list) {
    const long count = (long)list->count;
    long start = 0;
    while (list->closed && start < count && !list->at[start].corner)
        start++;
    run r = {.list = list, .ring = start == count, .t = malloc((2 * count + 1) * sizeof *r.t)};
    knot *room = calloc(count + 1 + 2 * WRAP, sizeof *room);
    for (long i = 0; i < count; i++)
        list->at[i].knot = i == 0 || list->noise == 0 || list->at[i].corner || list->at[i].pinned;
    const bool allocated = r.t && room;
    if (allocated) {
        r.knots = room + WRAP, r.first = r.ring ? 0 : start;
        const long end = list->closed ? r.first + count : count - 1;
        for (long i = r.first + 1; i <= end; i++)
            if (i == end || station_at(list, i)->corner) {
                r.chords = i - r.first;
                fit_run(&r);
                r.first = i;
            }
    }
    free(r.t);
    free(room);
    return allocated;
}
