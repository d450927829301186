/* Each course climbs towards the number of strips that its misses predict, and then halves the gap to its
 * last miss. The course with the smallest number to try goes next, so none works far beyond another's answer.
 */
#include "surface/fit/fewest.h"

enum {
    MOST_RETRIES = 4, /* for one number of strips */
    MOST_FLAWS = 5,   /* of sweeps whose probes passed, in one course */
    SINGLE_STEPS = 6  /* misses after which the number grows faster */
};

/* The search gives up by these counts, which unlike time are the same on every machine. One is of sections in
 * sweeps that passed on their probes and failed between them, as under noise above the tolerance; no sweep
 * adds more than its share. The other is of chain_solver_work(). */
enum { MOST_WASTED = 4000, WASTED_SHARE = 300, MOST_WORK = 400000 };

typedef struct {
    course *course;
    int missed, passed, next, most; /* numbers of strips; `passed` is 0 until one has */
    int misses, flaws;
    int marked; /* a number, and how it did, to see progress by */
    double marked_excess;
} climb;

typedef struct {
    const brief *brief;
    finding *best;
    bool wary; /* each sweep is measured closely before it counts, and not only the winner */
    bool too_large;
    size_t wasted, work;
    struct {
        course *course;
        int strips;
        double excess;
        flaw flaw;
    } nearest;
} search;

static flaw worst_section(const sweep *s, const brief *b) {
    const station *worst = s->stations[0];
    for (size_t i = 1; i < s->count; i++)
        worst = station_excess(s->stations[i], b) > station_excess(worst, b) ? s->stations[i] : worst;
    return (flaw){FLAW_SECTION, worst->section.w, station_worst_place(worst, s->layout.strips), NULL};
}

static bool is_spent(const search *s) {
    return s->wasted > MOST_WASTED || s->work > MOST_WORK;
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

/* Fits the probes. Where they pass, and the sweep could beat the best so far, it gets all its sections. */
static elastica_status attempt(search *s, const course *c, int strips, finding *tried, double *excess) {
    const brief *b = s->brief;
    *tried = (finding){.course = c};
    elastica_status status = course_fit(c, b, strips, &tried->sweep, excess);
    if (!status && *excess > 1) {
        tried->flaw = worst_section(&tried->sweep, b);
    } else if (!status) {
        brief rough = *b;
        if (s->best->sweep.count && s->best->sweep.layout.strips == strips)
            rough.max_pieces = s->best->rough_count * strips;
        status = sweep_refine(&tried->sweep, &rough, false, &tried->flaw);
        tried->rough_count = tried->sweep.count;
        if (!status && !tried->flaw.kind && s->wary && beats(tried, s->best))
            status = sweep_refine(&tried->sweep, b, true, &tried->flaw);
        s->wasted += tried->flaw.kind ? (size_t)lesser(tried->sweep.count, WASTED_SHARE) : 0;
    }
    s->work += status ? 0 : chain_solver_work(tried->sweep.solver);
    return status;
}

/* A strip's distance falls at most as the sixth power of its width. A course is given up once doubling the
 * strips gains little, though they are already narrower than the design's detail, or only the curvature holds
 * them back. */
static void note_miss(climb *c, const elastica_limits *wanted, double excess) {
    const int strips = c->missed = c->next;
    const double growth = excess < INFINITY ? lesser(pow(excess, 1.0 / 6), 2.5) : 1;
    c->next = (int)greater(strips + 1, strips * greater(growth, ++c->misses > SINGLE_STEPS ? 1.3 : 1));
    if (strips < 2 * c->marked)
        return;
    const bool too_bent =
        wanted->max_curvature > 0 && !wanted->no_inflection && !wanted->stable && excess > 3;
    const size_t enough = too_bent ? 3 : c->course->family.patch.axis[V].mark_count;
    if (!(excess < 0.7 * c->marked_excess) && (size_t)strips > enough)
        c->most = strips;
    c->marked = strips, c->marked_excess = excess;
}

/* Changes the course so that a flaw between its probes may not come again. False where it cannot. */
static bool learn(course *c, const brief *b, flaw found) {
    if (found.kind == FLAW_CREASE && c->crease_share > 0.01) {
        c->crease_share /= 3;
        return true;
    }
    return found.kind == FLAW_SECTION && course_add_probe(c, b, found.w);
}

static elastica_status try_next(search *s, climb *c) {
    finding tried;
    double excess = INFINITY;
    elastica_status status = attempt(s, c->course, c->next, &tried, &excess);
    for (int again = 0; !status && excess <= 1 && again < MOST_RETRIES && !is_spent(s) &&
                        learn(c->course, s->brief, tried.flaw);
         again++) {
        sweep_release(&tried.sweep);
        status = attempt(s, c->course, c->next, &tried, &excess);
    }

    if (status == ELASTICA_TOO_LARGE) {
        s->too_large = true, c->most = c->next - 1;
        status = ELASTICA_OK;
    } else if (!status && !tried.flaw.kind) {
        c->passed = c->next, c->most = c->next - 1;
        if (beats(&tried, s->best)) {
            const finding beaten = *s->best;
            *s->best = tried, tried = beaten;
        }
    } else if (!status) {
        if (!s->nearest.course || greater(excess, 1) < 0.9 * s->nearest.excess)
            s->nearest = (typeof(s->nearest)){c->course, c->next, greater(excess, 1), tried.flaw};
        if (excess <= 1 && tried.flaw.kind != FLAW_SECTION && ++c->flaws == MOST_FLAWS)
            c->most = c->next;
        note_miss(c, &s->brief->limits.of, greater(excess, 1));
    }
    sweep_release(&tried.sweep);
    return status;
}

/* NULL once no course has a number left that could win or tie. */
static climb *choose_climb(const search *s, climb *climbs, int count) {
    climb *chosen = NULL;
    for (climb *c = climbs; c < climbs + count; c++) {
        if (s->best->sweep.count && s->best->sweep.layout.strips < c->most)
            c->most = s->best->sweep.layout.strips;
        c->next = c->passed ? (c->missed + c->most + 1) / 2 : c->next < c->most ? c->next : c->most;
        if (c->next > c->missed && c->most > c->missed && (!chosen || c->next < chosen->next))
            chosen = c;
    }
    return chosen;
}

static elastica_status recall_nearest(const search *s, finding *found) {
    double excess = INFINITY;
    elastica_status status =
        course_fit(s->nearest.course, s->brief, s->nearest.strips, &found->sweep, &excess);
    found->course = s->nearest.course, found->flaw = s->nearest.flaw;
    if (!status && excess < INFINITY)
        status = sweep_measure(&found->sweep, s->brief);
    else
        sweep_release(&found->sweep);
    return status ? status : ELASTICA_TOLERANCE_NOT_MET;
}

static elastica_status run(search s, const hunt *h, int least) {
    const brief *b = s.brief;
    course *courses = h->courses;
    const int count = h->course_count;
    finding *found = s.best;
    *found = (finding){0};
    climb climbs[MAX_COURSES];
    for (int i = 0; i < count; i++) {
        const int first = (int)greater(least, course_least_strips(&courses[i], b));
        const int room = (int)lesser(h->most, (double)b->max_pieces / courses[i].count);
        s.too_large |= first > room;
        climbs[i] =
            (climb){&courses[i], .missed = first - 1, .next = first,
                    .most = (int)lesser(room, course_most_strips(&courses[i], b)), .marked_excess = INFINITY};
    }
    elastica_status status = ELASTICA_OK;
    for (climb *c; !status && !is_spent(&s) && (c = choose_climb(&s, climbs, count));)
        status = try_next(&s, c);
    if (status || found->sweep.count)
        return status;
    return s.too_large        ? ELASTICA_TOO_LARGE
           : s.nearest.course ? recall_nearest(&s, found)
                              : ELASTICA_TOLERANCE_NOT_MET;
}

elastica_status find_fewest(const hunt *h, finding *found) {
    return run((search){.brief = h->brief, .best = found}, h, h->least);
}

elastica_status confirm_fewest(const hunt *h, finding *found) {
    const elastica_status status = sweep_refine(&found->sweep, h->brief, true, &found->flaw);
    if (status || !found->flaw.kind)
        return status;
    const int least = found->sweep.layout.strips;
    sweep_release(&found->sweep);
    return run((search){.brief = h->brief, .best = found, .wary = true}, h, least);
}
