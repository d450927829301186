/* Each course climbs towards the number of strips that its misses predict, and then halves the gap to its
 * last miss. The course with the smallest number to try goes next, so none works far beyond another's answer.
 * The courses' next attempts are a round of shares, which ends at the first whose turn has not come.
 */
#include "surface/fit/fewest.h"

#include "surface/fit/band.h"
#include "surface/packing.h"

#include <stdint.h>

enum {
    MOST_RETRIES = 4, /* for one number of strips */
    MOST_FLAWS = 5,   /* of sweeps whose probes passed, in one course */
    SINGLE_STEPS = 6  /* misses after which the number grows faster */
};

/* The search gives up by these counts, which unlike time are the same on every machine. One is of sections in
 * sweeps that passed on their probes and failed between them, as under noise above the tolerance; no sweep
 * adds more than its share. The other is of chain_solver_work(). */
enum { MOST_WASTED = 4000, WASTED_SHARE = 300, MOST_WORK = 400000 };

/* More strips take out inflections, but seldom mend a curvature that is this many tolerances off. Such
 * attempts use up the allowance that much faster. */
static const double FAR_OFF = 3;
static const double FAR_OFF_WEIGHT = 3;

/* About the least that an attempt takes on the benchmark's surfaces. */
static const double ATTEMPT_MS = 5;

typedef struct {
    sweep_course *course;
    int missed, passed, next, most; /* numbers of strips; `passed` is 0 until one has */
    int misses, flaws;
    int retries; /* of `next`, each after the course has learnt from a flaw */
    int marked;  /* a number, and how it did, to see progress by */
    double marked_excess;
} course_climb;

typedef struct {
    const sweep_brief *brief;
    finding *best;
    course_climb climbs[MAX_COURSES];
    int climb_count;
    struct {
        course_climb *climb;
        int strips;
    } queue[MAX_COURSES]; /* the shares of the current round */
    size_t queued;
    elastica_status status;
    bool wary; /* each sweep is measured closely before it counts, and not only the winner */
    bool too_large;
    size_t wasted, work;
    double effort;
    struct {
        sweep_course *course;
        int strips;
        double excess;
        flaw flaw;
    } nearest;
} strip_search;

static flaw worst_section(const strip_sweep *sweep, const sweep_brief *brief) {
    const station *worst = sweep->stations[0];
    for (size_t i = 1; i < sweep->count; i++)
        worst = station_excess(sweep->stations[i], brief) > station_excess(worst, brief) ? sweep->stations[i]
                                                                                         : worst;
    return (flaw){FLAW_SECTION, worst->section.w, station_worst_place(worst, sweep->layout.strips), NULL};
}

static bool is_spent(const strip_search *search) {
    return search->wasted > MOST_WASTED || search->work > MOST_WORK ||
           (search->brief->allowance > 0 && search->effort > search->brief->allowance);
}

/* Of two sweeps with as many strips, the one with fewer sections wins, and then the one that is much closer.
 */
static bool beats(const finding *a, const finding *b) {
    if (!b->sweep.count || a->sweep.layout.strips != b->sweep.layout.strips)
        return !b->sweep.count || a->sweep.layout.strips < b->sweep.layout.strips;
    return a->rough_count != b->rough_count
               ? a->rough_count < b->rough_count
               : sweep_deviation_halfway(&a->sweep) < 0.7 * sweep_deviation_halfway(&b->sweep);
}

/* A sweep with more sections than this cannot beat the best so far. */
static size_t most_sections(const strip_search *state, int strips) {
    const finding *best = state->best;
    return best->sweep.count && best->sweep.layout.strips == strips ? best->rough_count : SIZE_MAX;
}

static bool breaks_limits(const strip_sweep *swept, const local_limits *limits) {
    for (size_t i = 0; i < swept->count; i++)
        for (int k = 0; k < swept->layout.strips; k++) {
            const bare_piece piece = seam_piece(&swept->stations[i]->seams[k]);
            if (limits_broken_by(limits, &piece))
                return true;
        }
    return false;
}

/* How one number of strips did on one course. */
typedef struct {
    elastica_status status;
    double excess;
    size_t work;
    double effort; /* on the probes */
    size_t sections;
} attempt;

/* Fits the probes. Where they pass, and the sweep could beat the best so far, it gets all its sections. The
 * bytes have the sweep only if it has passed. */
static void work_attempt(const void *context, size_t index, share_bytes *bytes) {
    const strip_search *state = context;
    const int strips = state->queue[index].strips;
    attempt tried = {.excess = INFINITY};
    strip_sweep swept;
    flaw found = {0};
    tried.status = course_fit(state->queue[index].climb->course, state->brief, strips, &swept, &tried.excess);
    if (!tried.status) {
        tried.work = chain_solver_work(swept.solver);
        tried.effort = chain_solver_effort(swept.solver);
    }
    if (!tried.status && tried.excess > 1) {
        found = worst_section(&swept, state->brief);
    } else if (!tried.status) {
        sweep_brief rough = *state->brief;
        if (most_sections(state, strips) < SIZE_MAX)
            rough.max_pieces = most_sections(state, strips) * strips;
        /* A sweep that will not be cut only bounds the number of strips, and coiled blades take many
         * sections. */
        if (!(rough.waived && breaks_limits(&swept, rough.waived)))
            tried.status = sweep_subdivide_roughly(&swept, &rough, &found);
    }
    tried.work += swept.subdividing_work;
    tried.sections = swept.count;
    bytes->failed = tried.status == ELASTICA_NO_MEMORY;
    share_put(bytes, &tried, sizeof tried);
    flaw_put(bytes, found);
    if (!tried.status && !found.kind)
        sweep_put(bytes, &swept);
    sweep_release(&swept);
}

/* Fills `found`, whose sweep is to be released whatever the status. */
static attempt receive_attempt(strip_search *state, const course_climb *current, share_bytes *bytes,
                               finding *found) {
    const sweep_course *way = current->course;
    attempt tried;
    share_get(bytes, &tried, sizeof tried);
    *found = (finding){.course = way, .rough_count = tried.sections, .flaw = flaw_get(bytes)};

    /* A share that began before the best was found has gone on where it would now have stopped. */
    if (!tried.status && tried.sections > way->count && tried.sections > most_sections(state, current->next))
        tried.status = ELASTICA_TOO_LARGE;
    if (tried.status)
        return tried;
    if (!found->flaw.kind) {
        const double crease = way->crease_share * state->brief->crease;
        if (!sweep_init(&found->sweep, &way->family, state->brief, current->next, crease) ||
            !sweep_get(bytes, &found->sweep, way->probes))
            tried.status = ELASTICA_NO_MEMORY;
        else if (state->wary && beats(found, state->best))
            tried.status = sweep_subdivide_closely(&found->sweep, state->brief, &found->flaw);
        tried.sections = found->sweep.count;
        tried.work += found->sweep.subdividing_work;
    }
    if (found->flaw.kind && tried.excess <= 1)
        state->wasted += (size_t)lesser(tried.sections, WASTED_SHARE);
    if (!tried.status) {
        state->work += tried.work;
        const bool far_off = tried.excess > FAR_OFF && !state->brief->limits.of.no_inflection;
        state->effort += far_off ? FAR_OFF_WEIGHT * tried.effort : tried.effort;
    }
    return tried;
}

/* A strip's distance falls at most as the sixth power of its width. A course is given up once doubling the
 * strips gains little, though they are already narrower than the design's detail, or only the curvature holds
 * them back. */
static void note_miss(course_climb *climb, const elastica_limits *wanted, double excess) {
    const int strips = climb->missed = climb->next;
    const double growth = excess < INFINITY ? lesser(pow(excess, 1.0 / 6), 2.5) : 1;
    climb->next =
        (int)greater(strips + 1, strips * greater(growth, ++climb->misses > SINGLE_STEPS ? 1.3 : 1));
    if (strips < 2 * climb->marked)
        return;
    const bool too_bent =
        wanted->max_curvature > 0 && !wanted->no_inflection && !wanted->stable && excess > 3;
    const size_t enough = too_bent ? 3 : climb->course->family.patch.axis[V].mark_count;
    if (!(excess < 0.7 * climb->marked_excess) && (size_t)strips > enough)
        climb->most = strips;
    climb->marked = strips;
    climb->marked_excess = excess;
}

/* Changes the course so that a flaw between its probes may not come again. False where it cannot. */
static bool learn(sweep_course *course, const sweep_brief *brief, flaw found) {
    if (found.kind == FLAW_CREASE && course->crease_share > 0.01) {
        course->crease_share /= 3;
        return true;
    }
    return found.kind == FLAW_SECTION && course_add_probe(course, brief, found.w);
}

static void note_failure(strip_search *state, course_climb *current, flaw found, double excess) {
    if (excess <= 1 && current->retries < MOST_RETRIES && !is_spent(state) &&
        learn(current->course, state->brief, found)) {
        current->retries++;
        return;
    }
    current->retries = 0;
    if (!state->nearest.course || greater(excess, 1) < 0.9 * state->nearest.excess)
        state->nearest = (typeof(state->nearest)){current->course, current->next, greater(excess, 1), found};
    if (excess <= 1 && found.kind != FLAW_SECTION && ++current->flaws == MOST_FLAWS)
        current->most = current->next;
    note_miss(current, &state->brief->limits.of, greater(excess, 1));
}

static void note_pass(strip_search *state, course_climb *current, finding *found) {
    current->retries = 0;
    current->passed = current->next;
    current->most = current->next - 1;
    if (beats(found, state->best)) {
        const finding beaten = *state->best;
        *state->best = *found;
        *found = beaten;
    }
}

/* Whether the course has a number left that could win or tie. */
static bool is_open(const course_climb *current) {
    return current->next > current->missed && current->most > current->missed;
}

/* Settles each course's next number, and returns the smallest; 0 once there is none. */
static int settle_climbs(strip_search *state) {
    const strip_sweep *best = &state->best->sweep;
    int smallest = 0;
    for (course_climb *current = state->climbs; current < state->climbs + state->climb_count; current++) {
        const int planned = current->next;
        if (best->count && best->layout.strips < current->most)
            current->most = best->layout.strips;
        if (current->passed)
            current->next = (current->missed + current->most + 1) / 2;
        else if (current->next > current->most)
            current->next = current->most;
        if (current->next != planned)
            current->retries = 0;
        if (is_open(current) && (!smallest || current->next < smallest))
            smallest = current->next;
    }
    return smallest;
}

static bool take_attempt(void *context, size_t index, share_bytes *bytes) {
    strip_search *state = context;
    course_climb *current = state->queue[index].climb;
    finding found;
    const attempt tried = receive_attempt(state, current, bytes, &found);
    if (tried.status == ELASTICA_TOO_LARGE) {
        state->too_large = true;
        current->most = current->next - 1;
    } else if (tried.status) {
        state->status = tried.status;
    } else if (found.flaw.kind) {
        note_failure(state, current, found.flaw, tried.excess);
    } else {
        note_pass(state, current, &found);
    }
    sweep_release(&found.sweep);

    const int smallest = settle_climbs(state);
    if (state->status || is_spent(state) || index + 1 == state->queued)
        return false;
    const course_climb *following = state->queue[index + 1].climb;
    return is_open(following) && following->next == smallest && state->queue[index + 1].strips == smallest;
}

/* Lines up the open courses, smallest number first. */
static void queue_attempts(strip_search *state) {
    state->queued = 0;
    for (course_climb *current = state->climbs; current < state->climbs + state->climb_count; current++) {
        if (!is_open(current))
            continue;
        size_t place = state->queued++;
        for (; place > 0 && state->queue[place - 1].strips > current->next; place--)
            state->queue[place] = state->queue[place - 1];
        state->queue[place].climb = current;
        state->queue[place].strips = current->next;
    }
}

static elastica_status climb_all(strip_search *state) {
    while (!state->status && !is_spent(state) && settle_climbs(state)) {
        queue_attempts(state);
        if (!run_shares(&(share_round){.count = state->queued,
                                       .context = state,
                                       .work = work_attempt,
                                       .take = take_attempt,
                                       .expected_ms = ATTEMPT_MS * (double)state->queued,
                                       .portable = true}))
            return ELASTICA_NO_MEMORY;
    }
    return state->status;
}

static elastica_status recall_nearest(const strip_search *search, finding *found) {
    double excess = INFINITY;
    elastica_status status =
        course_fit(search->nearest.course, search->brief, search->nearest.strips, &found->sweep, &excess);
    found->course = search->nearest.course;
    found->flaw = search->nearest.flaw;
    if (!status && excess < INFINITY)
        status = sweep_measure(&found->sweep, search->brief);
    else
        sweep_release(&found->sweep);
    return status ? status : ELASTICA_TOLERANCE_NOT_MET;
}

static elastica_status run(strip_search search, const strip_hunt *hunt, int least) {
    const sweep_brief *brief = search.brief;
    sweep_course *courses = hunt->courses;
    const int count = hunt->course_count;
    finding *found = search.best;
    *found = (finding){0};
    search.climb_count = count;
    for (int i = 0; i < count; i++) {
        const int first = (int)greater(least, course_least_strips(&courses[i], brief));
        const int room = (int)lesser(hunt->most, (double)brief->max_pieces / courses[i].count);
        search.too_large |= first > room;
        search.climbs[i] = (course_climb){&courses[i], .missed = first - 1, .next = first,
                                          .most = (int)lesser(room, course_most_strips(&courses[i], brief)),
                                          .marked_excess = INFINITY};
    }
    const elastica_status status = climb_all(&search);
    found->effort = search.effort;
    if (status || found->sweep.count)
        return status;
    return search.too_large        ? ELASTICA_TOO_LARGE
           : search.nearest.course ? recall_nearest(&search, found)
                                   : ELASTICA_TOLERANCE_NOT_MET;
}

elastica_status find_fewest(const strip_hunt *hunt, finding *found) {
    return run((strip_search){.brief = hunt->brief, .best = found}, hunt, hunt->least);
}

elastica_status confirm_fewest(const strip_hunt *hunt, finding *found) {
    const elastica_status status = sweep_subdivide_closely(&found->sweep, hunt->brief, &found->flaw);
    if (status || !found->flaw.kind)
        return status;
    const int least = found->sweep.layout.strips;
    sweep_release(&found->sweep);
    return run((strip_search){.brief = hunt->brief, .best = found, .wary = true}, hunt, least);
}
