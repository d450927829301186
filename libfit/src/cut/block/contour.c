/* A slice may have thousands of chords, and noise. So the chain is fitted to a few of its points: in each
 * window along a guide, the two that lie furthest above and below it. The fit is then the next guide, as in
 * Remez's exchange, and each round measures against every chord. */
#include "cut/block/contour.h"

/* Sixteen windows are about three for each of a contour's five unknowns. */
enum { WINDOW_STEPS = 3, WINDOWS = TRACE_STEPS / WINDOW_STEPS, MOST_NODES = 2 * WINDOWS + 2 };
enum { SEED_NODES = 25, MOST_EXCHANGES = 4 };

/* In a gap the blade is only drawn towards its guide: a hundred tolerances there count as one on the design.
 */
static const double GAP_WEIGHT = 0.01;

/* In tolerances. */
static const double MARGIN_PULL = 0.4;

/* The distance that a chain aims at, in tolerances. Calm shapes are weighed against it. */
static const double LEVEL = 0.35;

/* A seam's share is used up to this by the contours, and the rest by the motion between them. */
static const double END_SHARE = 0.7;

/* A contour's ends use this share of the crease angle. The motion turns the surface too. */
static const double CREASE_SHARE = 0.5;

/* With a crease angle an end weighs this much more. One that wandered within its share would crease the seam
 * along the motion. */
static const double PINNING = 12;

/* Past this excess, more exchanges and the blade's limits cannot help. */
static const double HOPELESS = 1.6;

typedef struct {
    size_t count;
    section_node nodes[MOST_NODES];
    double weights[MOST_NODES];
    double length;
    bool has_gap;
    double excess; /* of the guide */
    vec3 worst;
} sampling;

typedef enum { ON_START_WALL, ON_END_WALL, ON_OUTLINE, INSIDE } point_kind;

/* A point of the design, as the guide sees it. */
typedef struct {
    foot foot;
    double miss;   /* where the blade should be, above the guide */
    double weight; /* 0 where there is no such point */
} reading;

typedef struct {
    const contour_task *task;
    const trace *guide;
    int near;
    reading extremes[WINDOWS][2]; /* the lowest and the highest */
    reading ends[2];
    sampling *out;
} reader;

chain_solver *contour_solver_new(void) {
    return chain_solver_new(1, MOST_NODES);
}

static double hair_of(const contour_task *task) {
    return 0.005 * task->brief->tolerance;
}

/* The chords that lie between the walls, as a range of indices. */
static void chords_between(const contour_task *task, size_t range[2]) {
    const slice *line = task->slice;
    const double to = task->block.high[0] - hair_of(task);
    range[0] = slice_first_past(line, task->block.low[0] + hair_of(task));
    range[1] = slice_first_past(line, to);
    if (range[1] < line->count && line->chords[range[1]].from < to)
        range[1]++;
}

bool contour_has_design(const contour_task *task) {
    size_t range[2];
    chords_between(task, range);
    return range[1] > range[0];
}

/* ---- Reading the slice ---- */

static void offer_reading(reader *scan, reading found) {
    reading *extremes = scan->extremes[(int)clamp(found.foot.step / WINDOW_STEPS, 0, WINDOWS - 1)];
    if (extremes[0].weight == 0 || found.miss * found.weight < extremes[0].miss * extremes[0].weight)
        extremes[0] = found;
    if (extremes[1].weight == 0 || found.miss * found.weight > extremes[1].miss * extremes[1].weight)
        extremes[1] = found;
}

/* Where the surface leans out of the plane by a tilt, a distance in the plane counts cos(tilt) across the
 * surface. */
static reading reading_of(reader *scan, vec point, double lean, point_kind kind) {
    const contour_task *task = scan->task;
    reading found = {foot_on(scan->guide, point, &scan->near), 0, 0};
    const double run = creal(found.foot.tangent);
    const double cos_tilt = 1 / sqrt(1 + lean * run * lean * run);
    found.miss = found.foot.distance + task->brief->melt / cos_tilt;
    found.weight = task->wall_share > 0 ? 1 / task->wall_share : greater(cos_tilt, 0.1);
    if (kind == ON_OUTLINE)
        found.weight = greater(found.weight, cos_tilt / greater(cos_tilt * run, OUTLINE_RUN));
    if (kind <= ON_END_WALL) {
        const double share = task->seams[kind] ? END_SHARE * SEAM_SHARE / CONTOUR_SHARE : 1;
        found.weight = greater(found.weight, lesser(cos_tilt / run, 10) / share);
    }
    return found;
}

static point_kind kind_at(const contour_task *task, double along, point_kind otherwise) {
    if (along <= task->block.low[0] + 2 * hair_of(task))
        return ON_START_WALL;
    return along >= task->block.high[0] - 2 * hair_of(task) ? ON_END_WALL : otherwise;
}

/* A straight margin leaves a bent design as the square of the distance, so it counts that much less. Away
 * from the edge it never pulls harder than a point of the design that is well within the tolerance. */
static void read_margin(reader *scan) {
    const contour_task *task = scan->task;
    const double trusted = sqrt(task->brief->aim * task->brief->span) / 2;
    for (const margin_point *each = task->margin; each < task->margin + task->margin_count; each++) {
        const double along = creal(each->point);
        const point_kind kind = kind_at(task, along, INSIDE);
        reading found = reading_of(scan, each->point, each->lean, kind);
        const double trust = 1 / (1 + each->distance * each->distance / (trusted * trusted));
        found.weight = lesser(MARGIN_PULL * task->brief->aim / (fabs(found.miss) * (1 - trust)),
                              greater(trust * found.weight, GAP_WEIGHT));
        if (kind > ON_END_WALL)
            offer_reading(scan, found);
        else if (scan->ends[kind].weight == 0)
            scan->ends[kind] = found;
        scan->out->has_gap = true;
    }
}

static void read_point(reader *scan, const chord *line, double along, point_kind kind) {
    const contour_task *task = scan->task;
    const vec point = vec_of(along, chord_height(line, along));
    const reading found = reading_of(scan, point, line->lean, kind);
    if (kind <= ON_END_WALL)
        scan->ends[kind] = found;
    const double excess = fabs(found.miss) * found.weight / (CONTOUR_SHARE * task->brief->aim);
    if (!(excess <= scan->out->excess)) {
        scan->out->excess = excess;
        scan->out->worst = point_on_axis(task->slice->axis, along, task->slice->across, cimag(point));
    }
    if (kind > ON_END_WALL)
        offer_reading(scan, found);
}

/* Each chord's ends, and on a long chord the places of the guide's states. */
static void read_chords(reader *scan) {
    const contour_task *task = scan->task;
    const double walls[2] = {task->block.low[0], task->block.high[0]};
    const double hair = hair_of(task);
    const double long_chord = (walls[1] - walls[0]) / TRACE_STEPS / 2;
    size_t range[2];
    chords_between(task, range);
    int state = 1;
    for (size_t i = range[0]; i < range[1]; i++) {
        const chord *line = &task->slice->chords[i];
        const double from = greater(line->from, walls[0]);
        const double to = lesser(line->to, walls[1]);
        const bool after_gap = i == range[0] || line[-1].to < from - 4 * hair;
        read_point(scan, line, from, after_gap ? kind_at(task, from, ON_OUTLINE) : INSIDE);
        for (; state < TRACE_STEPS && creal(scan->guide->states[state].point) < to; state++)
            if (to - from > long_chord && creal(scan->guide->states[state].point) > from)
                read_point(scan, line, creal(scan->guide->states[state].point), INSIDE);
        if (i + 1 == range[1] || line[1].from > to + 4 * hair)
            read_point(scan, line, to, kind_at(task, to, ON_OUTLINE));
        else if (fabs(line[1].height - chord_height(line, to)) > hair)
            read_point(scan, line, to, INSIDE);
    }
}

static void add_node(sampling *out, double step, vec point, vec tangent, double weight) {
    const double s = out->length * step / TRACE_STEPS;
    if (out->count > 0 && s < out->nodes[out->count - 1].s + 1e-5 * out->length)
        return;
    out->nodes[out->count] = (section_node){.s = s, .point = point, .tangent = tangent};
    out->weights[out->count++] = weight;
}

static void add_reading(sampling *out, const reading *found) {
    if (found->foot.step > 1e-3 && found->foot.step < TRACE_STEPS - 1e-3)
        add_node(out, found->foot.step, found->foot.point + found->miss * vec_left(found->foot.tangent),
                 found->foot.tangent, found->weight);
}

/* An end stays on its wall. */
static void add_end(reader *scan, int end) {
    const int step = end ? TRACE_STEPS : 0;
    const piece_state *state = &scan->guide->states[step];
    const reading *found = &scan->ends[end];
    const double height = cimag(state->point) + found->miss / creal(state->tangent);
    const double wall = end ? scan->task->block.high[0] : scan->task->block.low[0];
    scan->out->has_gap |= found->weight == 0;
    const bool pinned = scan->task->brief->crease > 0 && scan->task->seams[end];
    add_node(scan->out, step, vec_of(wall, height), state->tangent,
             found->weight > 0 ? found->weight * (pinned ? PINNING : 1) : GAP_WEIGHT);
}

static void sample_slice(const contour_task *task, const trace *guide, sampling *out) {
    out->count = 0;
    out->length = guide->bare.length;
    out->has_gap = false;
    out->excess = 0;
    out->worst = point_on_axis(task->slice->axis, creal(guide->bare.middle), task->slice->across,
                               cimag(guide->bare.middle));
    reader scan = {.task = task, .guide = guide, .out = out};
    read_chords(&scan);
    read_margin(&scan);
    add_end(&scan, 0);
    for (int window = 0; window < WINDOWS; window++) {
        const reading *extremes = scan.extremes[window];
        if (extremes[0].weight == 0) {
            const int step = window * WINDOW_STEPS + 1;
            out->has_gap = true;
            add_node(out, step, guide->states[step].point, guide->states[step].tangent, GAP_WEIGHT);
            continue;
        }
        const int first = extremes[0].foot.step <= extremes[1].foot.step ? 0 : 1;
        add_reading(out, &extremes[first]);
        add_reading(out, &extremes[1 - first]);
    }
    add_end(&scan, 1);
}

/* ---- Solving ---- */

/* The design's direction at a wall: across it, or on the block's side alone where the design folds there. */
static vec wall_tangent(const contour_task *task, int end) {
    const double wall = end ? task->block.high[0] : task->block.low[0];
    const double reach = tangent_reach(task->brief);
    vec points[3];
    for (int i = 0; i < 3; i++) {
        const double along = wall + (i - 1) * reach;
        const chord *line = slice_at(task->slice, along, hair_of(task));
        if (!line)
            return 0;
        points[i] = vec_of(along, chord_height(line, along));
    }
    const bool folds =
        fabs(vec_turn(points[1] - points[0], points[2] - points[1])) > task->brief->corner_angle;
    return folds ? 0 : points[2] - points[0];
}

typedef struct {
    seam_plan plans[2];
    chain_layout layout;
    plane_section section;
} chain_setting;

static void set_chain(const contour_task *task, sampling *samples, bool limited, chain_setting *set) {
    const cut_brief *brief = task->brief;
    const double calm_length =
        task->held.length > 0
            ? task->held.length
            : brief->blades[(int)lesser(shortest_blade(brief, samples->length), brief->blade_count - 1)];
    for (int end = 0; end < 2; end++)
        set->plans[end] = (seam_plan){.place = end, .longest = samples->length, .upright = true};
    set->layout = (chain_layout){.strips = 1,
                                 .plan = set->plans,
                                 .limits.blade_length = calm_length,
                                 .crease = CREASE_SHARE * brief->crease,
                                 .tolerance = brief->aim,
                                 .level = LEVEL * brief->aim,
                                 .hopeless = limited ? 1 : 0};
    if (limited) {
        const double growth = STABLE_RESERVE * task->held.length; /* at both ends alike */
        const double spare = task->held.length - samples->length;
        set->layout.whole =
            (mounting){task->held.length + growth, (task->held.lead * spare + growth / 2) / (spare + growth)};
        set->layout.limits.of = (elastica_limits){.max_curvature = brief->limits.max_curvature,
                                                  .no_inflection = brief->limits.no_inflection,
                                                  .stable = true};
    }
    set->section = (plane_section){.count = samples->count,
                                   .nodes = samples->nodes,
                                   .length = samples->length,
                                   .weights = samples->weights,
                                   .bay_count = 1,
                                   .bounds = {0, samples->length}};
    for (int end = 0; end < 2; end++)
        if (brief->crease > 0 && task->seams[end])
            set->section.end_tangents[end] = wall_tangent(task, end);
}

static contour contour_of(const contour_task *task, const chain_seam seams[2]) {
    return (contour){task->slice->across, vec_of(task->block.low[0], cimag(seams[0].point)),
                     vec_of(task->block.high[0], cimag(seams[1].point)), seams[0].shape};
}

static contour_fit failed_at(const contour_task *task, const contour *line, cut_cause cause) {
    const double along = (task->block.low[0] + task->block.high[0]) / 2;
    const chord *middle = slice_at(task->slice, along, INFINITY);
    const double place = middle ? clamp(along, middle->from, middle->to) : along;
    const double height = middle ? chord_height(middle, place) : cimag(line->start + line->end) / 2;
    return (contour_fit){
        *line, 0, INFINITY, {cause, point_on_axis(task->slice->axis, place, task->slice->across, height)}};
}

/* Rounds of exchange from `line`, until it is close and no longer comes much closer. */
static contour_fit exchange(const contour_task *task, contour line, const contour *anchor, double stiffness,
                            bool limited) {
    trace guide;
    sampling samples;
    if (!trace_contour(&line, &guide))
        return failed_at(task, &line, CAUSE_STEEP);
    sample_slice(task, &guide, &samples);
    contour_fit best = failed_at(task, &line, CAUSE_STEEP);
    for (int round = 0; round < MOST_EXCHANGES; round++) {
        chain_setting set;
        set_chain(task, &samples, limited, &set);
        const double ratio = blade_ratio(&set.layout, 0, samples.length);
        const vec walls[2] = {samples.nodes[0].point, samples.nodes[samples.count - 1].point};
        const chain_seam tied[2] = {
            {.offset = cimag(anchor->start - walls[0]), .shape = anchor->shape, .ratio = ratio},
            {.offset = cimag(anchor->end - walls[1])}};
        chain_seam seams[2] = {{.offset = cimag(line.start - walls[0]), .shape = line.shape},
                               {.offset = cimag(line.end - walls[1])}};
        const chain_fit fit = chain_solve(task->solver, &set.layout, &set.section,
                                          (chain_tether){stiffness > 0 ? tied : NULL, stiffness}, seams);
        line = contour_of(task, seams);
        if (!isfinite(fit.peak) || !trace_contour(&line, &guide))
            break;
        const bool had_gap = samples.has_gap;
        sample_slice(task, &guide, &samples);
        const double promised = fit.peak / (CONTOUR_SHARE * task->brief->aim);
        const bool gains = samples.excess < 0.9 * best.excess;
        if (samples.excess < best.excess)
            best = (contour_fit){line,
                                 guide.bare.length,
                                 samples.excess,
                                 {samples.excess <= 1 ? CAUSE_NONE : CAUSE_TOLERANCE, samples.worst}};
        const bool as_promised = samples.excess < 1.1 * promised + 0.1;
        const bool settled =
            best.excess <= 1 ? as_promised || best.excess < 0.5 : promised > HOPELESS && !had_gap;
        if (settled || !gains || (limited && !fit.lawful))
            break;
    }
    return best;
}

static cut_cause mounting_fault(const contour_task *task, const contour *line) {
    const bare_piece piece = contour_piece(line);
    return blade_fault(task->brief, task->held, &piece, task->block);
}

bool contour_passes(const contour_task *task, const contour *line) {
    trace traced;
    sampling samples;
    if (!trace_contour(line, &traced))
        return false;
    sample_slice(task, &traced, &samples);
    return samples.excess <= 1 && !mounting_fault(task, line);
}

/* The force of a free fit may be far past what the whole blade can take, which is a poor start. */
static contour calmed(const contour_task *task, const contour_fit *fit) {
    static const double BUCKLING_FORCE = 4 * M_PI * M_PI;
    contour line = fit->line;
    const double ratio = task->held.length / fit->length;
    line.shape = shape_within_force(line.shape, BUCKLING_FORCE / (ratio * ratio));
    return line;
}

static contour_fit bend_from(const contour_task *task, const contour_fit *close, const contour *start,
                             const contour *anchor, double stiffness) {
    const contour_fit limited = exchange(task, *start, anchor, stiffness, true);
    if (!limited.fault.cause && !mounting_fault(task, &limited.line))
        return limited;
    contour_fit failed = *close;
    failed.fault.cause = mounting_fault(task, &close->line);
    failed.fault.place = isfinite(limited.excess) ? limited.fault.place : close->fault.place;
    return failed;
}

contour_fit contour_bend(const contour_task *task, const contour_fit *close) {
    const contour start = calmed(task, close);
    return bend_from(task, close, &start, &start, 0);
}

/* The limits make a solve many times dearer, and most blades keep them unasked. */
static contour_fit fit_lawfully(const contour_task *task, const contour *guide, double stiffness) {
    contour_fit fit = exchange(task, *guide, guide, stiffness, false);
    if (fit.fault.cause || !(task->held.length > 0))
        return fit;
    fit.fault.cause = mounting_fault(task, &fit.line);
    if (!is_bending_fault(fit.fault.cause))
        return fit;
    const contour start = mounting_fault(task, guide) ? calmed(task, &fit) : *guide;
    return bend_from(task, &fit, &start, guide, stiffness);
}

/* A steep margin can lead the blade astray, and is no part of the design. */
contour_fit contour_refit(const contour_task *task, const contour *guide, double stiffness) {
    const contour_fit fit = fit_lawfully(task, guide, stiffness);
    if (!fit.fault.cause || !task->margin_count)
        return fit;
    contour_task unled = *task;
    unled.margin_count = 0;
    const contour_fit second = fit_lawfully(&unled, guide, stiffness);
    return second.fault.cause ? fit : second;
}

/* ---- Starts ---- */

/* The height of a point over a trace. */
static double rise_at(const trace *guide, vec point) {
    int i = 0;
    while (i + 1 < TRACE_STEPS && creal(guide->states[i + 1].point) < creal(point))
        i++;
    const vec start = guide->states[i].point;
    const vec end = guide->states[i + 1].point;
    return cimag(point - MIX(start, end, creal(point - start) / creal(end - start)));
}

/* The same elastica between other walls, as far as its ends' directions tell. */
static contour between_walls(const contour_task *task, const contour *guide, const trace *traced) {
    contour line = *guide;
    const double walls[2] = {task->block.low[0], task->block.high[0]};
    if (walls[0] == creal(guide->start) && walls[1] == creal(guide->end))
        return line;
    double t[2];
    for (int end = 0; end < 2; end++) {
        const piece_state *state = &traced->states[end ? TRACE_STEPS : 0];
        const double run = greater(creal(state->tangent), 0.3) * traced->bare.length;
        t[end] = end - 0.5 + (walls[end] - creal(state->point)) / run;
    }
    if (!(t[1] > t[0] + 0.1))
        t[1] = t[0] + 0.1;
    piece_state ends[2];
    piece_sample(&traced->bare, t, 2, ends);
    line.shape = piece_stretch(&traced->bare, t[0], t[1]).shape;
    line.start = vec_of(walls[0], cimag(ends[0].point));
    line.end = vec_of(walls[1], cimag(ends[1].point));
    return line;
}

/* The first and the last point of the design between the walls, or else of its margin. */
static void outermost_points(const contour_task *task, vec points[2]) {
    size_t range[2];
    chords_between(task, range);
    if (range[1] <= range[0]) {
        points[0] = task->margin[0].point;
        points[1] = task->margin[task->margin_count - 1].point;
        return;
    }
    for (int end = 0; end < 2; end++) {
        const chord *line = &task->slice->chords[end ? range[1] - 1 : range[0]];
        const double along =
            end ? lesser(line->to, task->block.high[0]) : greater(line->from, task->block.low[0]);
        points[end] = vec_of(along, chord_height(line, along));
    }
}

/* Lifts the guide onto those two. If they are close, it is not turned. */
static void lift(const contour_task *task, const trace *traced, contour *line) {
    vec points[2];
    outermost_points(task, points);
    const double from = creal(points[0]);
    const double to = creal(points[1]);
    const double rises[2] = {rise_at(traced, points[0]), rise_at(traced, points[1])};
    const double slope =
        to - from > 0.2 * rectangle_side(task->block, 0) ? (rises[1] - rises[0]) / (to - from) : 0;
    const double rise = (rises[0] + rises[1]) / 2 + task->brief->melt;
    line->start += vec_of(0, rise + slope * (task->block.low[0] - (from + to) / 2));
    line->end += vec_of(0, rise + slope * (task->block.high[0] - (from + to) / 2));
}

contour_fit contour_follow(const contour_task *task, const contour *guide, double stiffness) {
    trace traced;
    if (!trace_contour(guide, &traced))
        return failed_at(task, guide, CAUSE_STEEP);
    contour start = between_walls(task, guide, &traced);
    if (!trace_contour(&start, &traced))
        return failed_at(task, guide, CAUSE_STEEP);
    start.across = task->slice->across;
    if (contour_has_design(task) || task->margin_count)
        lift(task, &traced, &start);
    return contour_refit(task, &start, stiffness);
}

/* The slice's height, with straight lines over its gaps and on past its ends. */
static double bridged_height(const contour_task *task, const size_t range[2], double along) {
    const chord *chords = task->slice->chords;
    const size_t next = (size_t)clamp(slice_first_past(task->slice, along), range[0], range[1]);
    if (next < range[1] && chords[next].from <= along)
        return chord_height(&chords[next], along);
    if (next > range[0] && next < range[1]) {
        const chord *before = &chords[next - 1];
        return MIX(chord_height(before, before->to), chords[next].height,
                   (along - before->to) / (chords[next].from - before->to));
    }
    const chord *edge = &chords[next == range[0] ? next : next - 1];
    const double place = next == range[0] ? edge->from : edge->to;
    return chord_height(edge, place) + clamp(edge->slope, -2, 2) * (along - place);
}

contour_fit contour_seed(const contour_task *task) {
    size_t range[2];
    chords_between(task, range);
    sampling samples = {.count = SEED_NODES};
    for (int i = 0; i < SEED_NODES; i++) {
        const double along = MIX(task->block.low[0], task->block.high[0], i / (SEED_NODES - 1.0));
        section_node *node = &samples.nodes[i];
        node->point = vec_of(along, bridged_height(task, range, along) + task->brief->melt);
        samples.length += i ? vec_length(node->point - node[-1].point) : 0;
        node->s = samples.length;
        samples.weights[i] = slice_at(task->slice, along, hair_of(task)) ? 1 : 5 * GAP_WEIGHT;
    }
    for (int i = 0; i < SEED_NODES; i++) {
        const vec secant =
            samples.nodes[i + 1 < SEED_NODES ? i + 1 : i].point - samples.nodes[i ? i - 1 : i].point;
        samples.nodes[i].tangent = secant / vec_length(secant);
    }
    chain_setting set;
    set_chain(task, &samples, false, &set);
    chain_seam seams[2] = {0};
    const chain_fit fit = chain_seed(task->solver, &set.layout, &set.section, seams);
    const contour straight = {
        task->slice->across, samples.nodes[0].point, samples.nodes[SEED_NODES - 1].point, {0, 0, 0}};
    const contour line = isfinite(fit.peak) ? contour_of(task, seams) : straight;
    trace traced;
    return contour_refit(task, trace_contour(&line, &traced) ? &line : &straight, 0);
}
