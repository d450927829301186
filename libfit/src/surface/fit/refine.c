#include "surface/fit/refine.h"

#include "surface/fit/course.h"
#include "surface/measure/deviation.h"
#include "surface/measure/motion.h"

#include <stdlib.h>
#include <string.h>

/* The share of the tolerance by which a mesh of the sections may leave the sweep. */
static const double MOST_BOW = 0.1;

/* A band whose ends are this share of the tolerance apart is not split again. */
static const double THINNEST = 0.02;

/* Bounds the memory of a sweep's sections, to about 200 MB. */
static const size_t MOST_NODES = 2000000;

typedef struct {
    sweep *sweep;
    const brief *brief;
    seam *anchor;
    deviation_gauge gauge;
    flaw flaw;
    size_t nodes; /* of all sections */
} refiner;

/* The chain stays as near to its neighbours' mean as it can. So a change of shape is spread over the whole
 * band, and does not gather into a jump as the band is halved. */
static void fit_between(refiner *r, const station *a, station *at, const station *b) {
    const layout *l = &r->sweep->layout;
    const double content = greater(1.1 * greater(a->fit.peak, b->fit.peak), 0.5 * l->level);
    seams_mix(a->seams, b->seams, 0.5, l->strips, r->anchor);
    memcpy(at->seams, r->anchor, (l->strips + 1) * sizeof(seam));
    double stiffness = lesser(0.4 / (b->section.w - a->section.w), 1e4);
    while (stiffness > 0.2) {
        at->fit = chain_solve(r->sweep->solver, l, &at->section, (tether){r->anchor, stiffness}, at->seams);
        if (station_excess(at, r->brief) <= 1 && (stiffness < 4 || at->fit.peak <= content))
            return;
        stiffness /= 4;
    }
}

static elastica_status split(refiner *r, size_t band) {
    sweep *s = r->sweep;
    if ((s->count + 1) * s->layout.strips > r->brief->max_pieces || r->nodes > MOST_NODES)
        return ELASTICA_TOO_LARGE;
    const station *a = s->stations[band], *b = s->stations[band + 1];
    station *added = sweep_insert(s, band + 1);
    if (!added ||
        !section_init(&added->section, s->family, (a->section.w + b->section.w) / 2, r->brief->corner_angle))
        return ELASTICA_NO_MEMORY;
    r->nodes += added->section.count;
    fit_between(r, a, added, b);
    if (station_excess(added, r->brief) > 1)
        r->flaw = (flaw){FLAW_SECTION, added->section.w, station_worst_place(added, s->layout.strips), NULL};

    /* The bands on both sides may have found their nearest points in this one. */
    for (size_t i = band - (band > 0); i <= band + 2; i++)
        s->stations[i]->measured = false;
    return ELASTICA_OK;
}

static double thickness(const sweep *s, size_t band) {
    const section *a = &s->stations[band]->section, *b = &s->stations[band + 1]->section;
    double most = 0;
    for (int i = 0; i <= 4; i++)
        most = greater(most, vec3_length(plane_point(&a->plane, section_at(a, a->length * i / 4).point) -
                                         plane_point(&b->plane, section_at(b, b->length * i / 4).point)));
    return b->w - a->w < 1e-12 ? 0 : most;
}

/* The first promise that a band breaks. The close look at its deviation is taken only if `closely`. */
static flaw judge(refiner *r, size_t band, bool closely) {
    sweep *s = r->sweep;
    const brief *b = r->brief;
    const double w = (s->stations[band]->section.w + s->stations[band + 1]->section.w) / 2;
    const motion m = band_motion(s, band);
    if (m.broken)
        return (flaw){FLAW_LIMIT, w, m.point, m.broken};
    if (!(m.turn <= MAX_TURN && m.bow <= MOST_BOW * b->tolerance) ||
        (b->max_step > 0 && m.step > b->max_step))
        return (flaw){FLAW_MOTION, w, m.point, NULL};
    r->gauge.too_much = b->tolerance - m.bow;
    const extreme deviation = closely ? band_deviation(s, band, &r->gauge) : band_deviation_halfway(s, band);
    if (!(deviation.value * (closely ? 1 : 1.02) <= r->gauge.too_much))
        return (flaw){FLAW_DEVIATION, w, deviation.point, NULL};
    const band_creases creases = band_crease(s, band);
    const flaw creased = {FLAW_CREASE, w, creases.largest.point, NULL};
    s->stations[band]->crease = creases.largest;
    if (!(creases.at_ends < 0.97 * b->crease))
        r->flaw = creased; /* more sections would not help */
    return creases.largest.value <= b->crease ? (flaw){0} : creased;
}

static elastica_status pass_over(refiner *r, bool closely) {
    sweep *s = r->sweep;
    const double thinnest =
        THINNEST * lesser(r->brief->tolerance, r->brief->max_step > 0 ? r->brief->max_step : 1);
    elastica_status status = ELASTICA_OK;
    for (size_t band = 0; band + 1 < s->count && !status && !r->flaw.kind;) {
        if (s->stations[band]->measured) {
            band++;
            continue;
        }
        if (deadline_passed(r->brief->due))
            return ELASTICA_TIMEOUT;
        const flaw found = judge(r, band, closely);
        if (!found.kind || r->flaw.kind) {
            s->stations[band++]->measured = closely;
        } else if (thickness(s, band) < thinnest) {
            r->flaw = found;
        } else {
            status = split(r, band);
            band -= !closely ? 0 : band > 0;
        }
    }
    return status;
}

/* Bands were bounded only as tightly as the largest distance so far asked, and the band that had it may have
 * been split since. */
static bool forget_loose_bounds(refiner *r) {
    const sweep *s = r->sweep;
    double reached = 0;
    for (size_t band = 0; band + 1 < s->count; band++)
        reached = greater(reached, s->stations[band]->reached);
    if (reached >= 0.99 * r->gauge.known)
        return false;
    r->gauge.known = reached;
    for (size_t band = 0; band + 1 < s->count; band++)
        s->stations[band]->measured = s->stations[band]->deviation.value <= 1.03 * reached;
    return true;
}

elastica_status sweep_refine(sweep *s, const brief *b, bool closely, flaw *found) {
    refiner r = {.sweep = s, .brief = b, .anchor = malloc((s->layout.strips + 1) * sizeof(seam))};
    r.gauge.known = closely ? sweep_deviation_halfway(s) : 0;
    for (size_t i = 0; i < s->count; i++)
        r.nodes += s->stations[i]->section.count;
    elastica_status status = r.anchor ? pass_over(&r, closely) : ELASTICA_NO_MEMORY;
    while (closely && !status && !r.flaw.kind && forget_loose_bounds(&r))
        status = pass_over(&r, true);
    free(r.anchor);
    *found = r.flaw;
    return status;
}

double sweep_deviation_halfway(const sweep *s) {
    double most = 0;
    for (size_t band = 0; band + 1 < s->count; band++)
        most = greater(most, band_deviation_halfway(s, band).value);
    return most;
}

elastica_status sweep_measure(sweep *s, const brief *b) {
    deviation_gauge gauge = {.too_much = INFINITY, .known = sweep_deviation_halfway(s)};
    for (size_t band = 0; band + 1 < s->count; band++) {
        station *at = s->stations[band];
        if (deadline_passed(b->due))
            return ELASTICA_TIMEOUT;
        if (!at->measured) {
            band_deviation(s, band, &gauge);
            at->crease = band_crease(s, band).largest;
            at->measured = true;
        }
    }
    return ELASTICA_OK;
}
