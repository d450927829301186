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
} spline_knot;

typedef struct {
    station_list *list;
    long first, chords;
    bool ring;
    double *t;          /* of each station; a ring's run on for another lap */
    spline_knot *knots; /* from −WRAP to count + WRAP */
    long count;
} spline_run;

static sample_station *station_of(const spline_run *run, long i) {
    return station_at(run->list, run->first + i);
}

static vec secant(const spline_knot *knot) {
    return (knot[1].value - knot[0].value) / (knot[1].t - knot[0].t);
}

/* own·d₀ + next·d₁ = sum, for the slopes at an end knot and its neighbour. */
typedef struct {
    double own, next;
    vec sum;
} end_rule;

/* One cubic over the last two spans keeps the spline's order. Where that would extrapolate far or from an
 * unsteady bend, the last span is a parabola. */
static end_rule end_rule_at(const spline_knot *end, int way, long count) {
    const spline_knot *spans = way > 0 ? end : end - 1;
    const vec near = secant(spans);
    if (count <= 2)
        return (end_rule){1, 0, near};
    const vec far = secant(spans + way);
    const double a = fabs(end[way].t - end->t);
    const double b = fabs(end[2 * way].t - end[way].t);
    if (count == 3 || a > 3 * b ||
        fabs(vec_turn(near, far) - vec_turn(far, secant(spans + 2 * way))) > M_PI / 4)
        return (end_rule){1, 1, 2 * near};
    return (end_rule){b, a + b, ((3 * a + 2 * b) * b * near + a * a * far) / (a + b)};
}

/* b·dᵢ₋₁ + 2(a + b)·dᵢ + a·dᵢ₊₁ = 3(b·Δᵢ₋₁ + a·Δᵢ) for the spans a and b around knot i, by Thomas's method.
 */
static void solve_slopes(spline_knot *knot, long count, end_rule start, end_rule end) {
    knot[0].pivot = start.next / start.own;
    knot[0].slope = start.sum / start.own;
    for (long i = 1; i < count - 1; i++) {
        const double a = knot[i].t - knot[i - 1].t;
        const double b = knot[i + 1].t - knot[i].t;
        const double diagonal = 2 * (a + b) - b * knot[i - 1].pivot;
        knot[i].pivot = a / diagonal;
        knot[i].slope =
            (3 * (b * secant(knot + i - 1) + a * secant(knot + i)) - b * knot[i - 1].slope) / diagonal;
    }
    knot[count - 1].slope =
        (end.sum - end.next * knot[count - 2].slope) / (end.own - end.next * knot[count - 2].pivot);
    for (long i = count - 2; i >= 0; i--)
        knot[i].slope -= knot[i].pivot * knot[i + 1].slope;
}

static void interpolate(const spline_run *run) {
    spline_knot *knot = run->knots;
    spline_knot *last = knot + run->count - 1;
    if (!run->ring) {
        solve_slopes(knot, run->count, end_rule_at(knot, 1, run->count), end_rule_at(last, -1, run->count));
        return;
    }
    for (long i = 1; i <= WRAP; i++) {
        knot[-i] = last[-i];
        knot[-i].t -= run->t[run->chords];
        last[i] = knot[i];
        last[i].t += run->t[run->chords];
    }
    const end_rule unimportant = {1, 0, 0};
    solve_slopes(knot - WRAP, run->count + 2 * WRAP, unimportant, unimportant);
    last->slope = knot->slope;
}

/* The cubic through the stations as far as the neighbouring knots. */
static vec smoothed(const spline_run *run, long i) {
    const spline_knot *knot = run->knots;
    const long last = run->count - 1;
    const bool seam = run->ring && (i == 0 || i == last);
    const bool end = i == 0 || i == last;
    const sample_station *own = station_of(run, knot[i].index);
    const long from = seam ? knot[last - 1].index : knot[i > 0 ? i - 1 : 0].index;
    const long to = seam ? run->chords + knot[1].index : knot[i < last ? i + 1 : last].index;
    if (to - from < 4 || (own->pinned && (run->ring || !end)))
        return own->point;
    const local_regression fit = regress(run->list, run->first + from, run->t + from, to - from + 1, 3);
    vec slope;
    return regression_at(&fit, seam ? run->t[run->chords] : knot[i].t, &slope);
}

static void place_knots(spline_run *run) {
    run->count = 0;
    for (long i = 0; i <= run->chords; i++)
        if (station_of(run, i)->knot)
            run->knots[run->count++] =
                (spline_knot){.index = i, .t = run->t[i], .value = station_of(run, i)->point};
    for (long i = 0; run->list->noise > 0 && i < run->count; i++)
        run->knots[i].value = smoothed(run, i);
}

typedef struct {
    double sum, weight;
    bool significant;
} residual;

/* Over the stations in [from, to) of one span, and over each half of them in turn. */
static residual residual_of(const spline_run *run, const spline_knot *knot, long from, long to) {
    residual all;
    if (to - from == 1) {
        const sample_station *station = station_of(run, from);
        const double h = knot[1].t - knot->t;
        const double u = (run->t[from] - knot->t) / h;
        const vec second = 3 * secant(knot) - 2 * knot->slope - knot[1].slope;
        const vec third = knot->slope + knot[1].slope - 2 * secant(knot);
        const vec point = knot->value + h * u * (knot->slope + u * (second + u * third));
        all = (residual){station->weight * across_tangent(station->point, point,
                                                          knot->slope + u * (2 * second + 3 * u * third)),
                         station->weight, false};
    } else {
        const residual a = residual_of(run, knot, from, (from + to) / 2);
        const residual b = residual_of(run, knot, (from + to) / 2, to);
        all = (residual){a.sum + b.sum, a.weight + b.weight, a.significant || b.significant};
    }
    /* Long spans hold many blocks, and chance alone would put some of them past a fixed limit. */
    const double limit = SIGNIFICANT + 0.12 * log2((double)(knot[1].index - knot->index) / (to - from));
    all.significant |= fabs(all.sum) > limit * run->list->noise * sqrt(all.weight);
    return all;
}

static bool add_knots(const spline_run *run) {
    bool added = false;
    for (const spline_knot *knot = run->knots; knot < run->knots + run->count - 1; knot++)
        if (knot[1].index - knot->index > 1 &&
            residual_of(run, knot, knot->index, knot[1].index + 1).significant)
            added = station_of(run, (knot->index + knot[1].index) / 2)->knot = true;
    return added;
}

static void measure_chords(const spline_run *run) {
    run->t[0] = 0;
    for (long i = 1; i <= run->chords; i++) {
        const double chord = vec_length(station_of(run, i)->point - station_of(run, i - 1)->point);
        run->t[i] = run->t[i - 1] + greater(chord, 1e-15 * run->t[i - 1] + 1e-150);
    }
    for (long i = 1; run->ring && i <= run->chords; i++)
        run->t[run->chords + i] = run->t[run->chords] + run->t[i];
}

/* The ends go back to their stations last, so that their own noise calls for no knots. */
static void fit_run(spline_run *run) {
    measure_chords(run);
    for (long i = 0; run->ring && i < RING_KNOTS; i++)
        station_of(run, i * run->chords / RING_KNOTS)->knot = true;
    do {
        place_knots(run);
        interpolate(run);
    } while (add_knots(run));
    if (!run->ring && run->list->noise > 0) {
        run->knots[0].value = station_of(run, 0)->point;
        run->knots[run->count - 1].value = station_of(run, run->chords)->point;
        interpolate(run);
    }
    for (const spline_knot *knot = run->knots; knot < run->knots + run->count - 1; knot++) {
        sample_station *start = station_of(run, knot->index);
        sample_station *end = station_of(run, knot[1].index);
        start->value = knot->value;
        start->handles[1] = knot->slope * (knot[1].t - knot->t) / 3;
        end->value = knot[1].value;
        end->handles[0] = knot[1].slope * (knot->t - knot[1].t) / 3;
    }
}

bool stations_fit_spline(station_list *list) {
    const long count = (long)list->count;
    long start = 0;
    while (list->closed && start < count && !list->at[start].corner)
        start++;
    spline_run run = {.list = list, .ring = start == count, .t = malloc((2 * count + 1) * sizeof *run.t)};
    spline_knot *room = calloc(count + 1 + 2 * WRAP, sizeof *room);
    for (long i = 0; i < count; i++)
        list->at[i].knot = i == 0 || list->noise == 0 || list->at[i].corner || list->at[i].pinned;
    const bool allocated = run.t && room;
    if (allocated) {
        run.knots = room + WRAP;
        run.first = run.ring ? 0 : start;
        const long end = list->closed ? run.first + count : count - 1;
        for (long i = run.first + 1; i <= end; i++)
            if (i == end || station_at(list, i)->corner) {
                run.chords = i - run.first;
                fit_run(&run);
                run.first = i;
            }
    }
    free(run.t);
    free(room);
    return allocated;
}
