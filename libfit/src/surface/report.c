#include "surface/report.h"

#include "blade/reach.h"
#include "core/error.h"
#include "curve/deviation.h"
#include "fit/report.h"
#include "piece/piece.h"
#include "shares.h"
#include "surface/measure/motion.h"

#include <float.h>
#include <stdlib.h>

double patch_rounding(const patch *p) {
    return 2 * DBL_EPSILON * vec3_length(p->centre) / p->scale;
}

void locate(surface_error *error, const patch *p, vec3 local, char text[PLACE_TEXT_SIZE]) {
    const surface_point at = error->location = vec3_point(patch_outer(p, local));
    error->located = isfinite(at.x + at.y + at.z);
    write_place(text, at, p->scale);
}

/* ---- Pieces ---- */

/* The section as a path of the library's own, so that its pieces get the residuals of any other fit. */
static elastica_curve *curve_of(const section *c) {
    int *degrees = malloc(c->count * sizeof *degrees);
    elastica_point *points = malloc(3 * c->count * sizeof *points);
    elastica_curve *curve = NULL;
    if (degrees && points) {
        size_t count = 0;
        points[0] = vec_point(c->nodes->point);
        for (const section_node *a = c->nodes; a + 1 < c->nodes + c->count; a++) {
            const double third = (a[1].s - a->s) / 3;
            if (third < 1e-10 * c->length)
                continue;
            points[3 * count + 1] = vec_point(a->point + third * a->tangent);
            points[3 * count + 2] = vec_point(a[1].point - third * a[1].tangent);
            points[3 * count + 3] = vec_point(a[1].point);
            degrees[count++] = 3;
        }
        curve = elastica_curve_segments(degrees, count, points, NULL, false, NULL);
    }
    free(degrees);
    free(points);
    return curve;
}

static bool add_residuals(const path *p, const section *c, bare_piece r, double scale,
                          elastica_piece *piece) {
    const bare_piece on_path = piece_into(p->frame, r);
    const double in_plane =
        deviation_of(p, piece->span[0], piece->span[1], &on_path, 1).distance * p->frame.scale;
    piece->residuals.max_deviation = hypot(in_plane + c->accuracy, c->off_plane) * scale;
    return add_span_residuals(piece, p, &on_path);
}

typedef struct {
    const surface_report *report;
    const sweep *sweep;
    const patch *patch;
    surface_result *result;
    bool backwards; /* the blade travels against the family, whose planes are then seen from behind */
    elastica_error blade_error;
    vec3 blade_place;
    bool late;
} describer;

static vec as_seen(const describer *d, vec point) {
    return d->backwards ? conj(point) : point;
}

static void describe_piece(describer *d, const station *at, int strip, elastica_piece *piece) {
    const seam *s = &at->seams[strip];
    const double mirror = d->backwards ? -1 : 1;
    const bare_piece r = piece_between((shape){mirror * s->shape.m, s->shape.a, mirror * s->shape.b},
                                       as_seen(d, s->point), as_seen(d, s[1].point));
    const frame f = {0, d->patch->scale};
    if (piece_describe(piece, &r, f, d->report->options->blade, &d->blade_error)) {
        piece_describe(piece, &r, f, (elastica_blade){0}, NULL);
        d->blade_place = plane_point(&at->section.plane, as_seen(d, r.middle));
    }
    piece->start.point = vec_point(f.scale * as_seen(d, s->point));
    piece->end.point = vec_point(f.scale * as_seen(d, s[1].point));
    piece->span[0] = s->s / at->section.length, piece->span[1] = s[1].s / at->section.length;
    piece->solver.name = "sweep";
    piece->solver.iterations = at->fit.iterations;
    piece->solver.converged = at->fit.lawful;
}

static const station *station_of(const describer *d, size_t index) {
    return d->sweep->stations[d->backwards ? d->sweep->count - 1 - index : index];
}

/* Angles run on from strip to strip in the first section, and from there on from section to section. */
static void describe_station(describer *d, size_t index) {
    surface_result *result = d->result;
    const size_t stride = result->section_count;
    const station *at = station_of(d, index);
    const plane *cut = &at->section.plane;
    result->planes[index] = (surface_plane){vec3_point(patch_outer(d->patch, cut->origin)),
                                            vec3_point(cut->x), vec3_point(d->backwards ? -cut->y : cut->y)};
    for (size_t k = 0; k < result->strip_count; k++) {
        elastica_piece *piece = &result->pieces[k * stride + index], *beside = k ? piece - stride : NULL;
        describe_piece(d, at, (int)k, piece);
        const double wanted = index ? piece[-1].start.angle : beside ? beside->end.angle : 0;
        piece_unwrap(piece, wanted);
        if (beside)
            beside->joint = fabs(wrap_angle(beside->end.angle - piece->start.angle)) <= 1e-9
                                ? ELASTICA_JOINT_G1
                                : ELASTICA_JOINT_CORNER;
    }
}

/* About what one piece's residuals take. */
static const double RESIDUALS_MS = 0.1;

/* A share is a section. Its bytes are its pieces with their residuals and reach, or none where the time has
 * run out. */
static void work_residuals(const void *context, size_t index, share_bytes *bytes) {
    const describer *d = context;
    if (deadline_passed(d->report->brief->due))
        return;
    const station *at = station_of(d, index);
    elastica_curve *curve = curve_of(&at->section);
    path p;
    const bool has_path = curve && !path_init(&p, curve, d->report->brief->corner_angle, 0, NULL);
    const size_t strips = d->result->strip_count;
    elastica_piece *pieces = calloc(strips, sizeof *pieces);
    bytes->failed = !has_path || !pieces;
    for (size_t k = 0; k < strips && !bytes->failed; k++) {
        pieces[k] = *surface_piece(d->result, k, index);
        bytes->failed =
            !add_residuals(&p, &at->section, seam_piece(&at->seams[k]), d->patch->scale, &pieces[k]);
    }
    if (!bytes->failed && d->report->options->blade.length > 0)
        bytes->failed = !measure_reach(&p, (pieces_of_path){pieces, strips, d->patch->scale, d->backwards});
    if (pieces)
        share_put(bytes, pieces, strips * sizeof *pieces);
    free(pieces);
    if (has_path)
        path_release(&p);
    elastica_curve_free(curve);
}

static bool take_residuals(void *context, size_t index, share_bytes *bytes) {
    describer *d = context;
    d->late = bytes->size == 0;
    for (size_t k = 0; k < d->result->strip_count && !d->late; k++) {
        elastica_piece *piece = &d->result->pieces[k * d->result->section_count + index];
        share_get(bytes, piece, sizeof *piece);
    }
    return !d->late;
}

static void add_totals(describer *d) {
    surface_result *result = d->result;
    for (size_t i = 0; i + 1 < d->sweep->count; i++) {
        const station *at = d->sweep->stations[i];
        result->max_crease_deg = greater(result->max_crease_deg, at->crease.value * 180 / M_PI);
        const double deviates = at->measured ? at->deviation.value + patch_rounding(d->patch) : INFINITY;
        result->max_deviation = greater(result->max_deviation, deviates * d->patch->scale);
    }
}

static elastica_status describe(describer *d) {
    const sweep *s = d->sweep;
    const surface_direction *asked = &d->report->sweep_options->direction;
    surface_result *result = d->result;
    *result = (surface_result){s->layout.strips,
                               s->count,
                               {.way = d->report->finding->course->way},
                               .planes = calloc(s->count, sizeof(surface_plane)),
                               .pieces = calloc(s->count * s->layout.strips, sizeof(elastica_piece))};
    if (!result->planes || !result->pieces)
        return ELASTICA_NO_MEMORY;
    if (asked->way == SURFACE_ALONG_NORMAL) {
        result->direction = *asked;
        d->backwards = vec3_dot(vec3_from(asked->normal), s->family->keys->normal) < 0;
    }
    for (size_t i = 0; i < s->count; i++)
        describe_station(d, i);
    if (!run_shares(&(share_round){.count = s->count,
                                   .context = d,
                                   .work = work_residuals,
                                   .take = take_residuals,
                                   .expected_ms = RESIDUALS_MS * (double)(s->count * result->strip_count)}))
        return ELASTICA_NO_MEMORY;
    if (d->late)
        return ELASTICA_TIMEOUT;
    add_totals(d);
    return ELASTICA_OK;
}

/* ---- Promises ---- */

flaw sweep_broken_limit(const sweep *s, const limits *l, vec3 near) {
    flaw found = {0};
    for (size_t i = 0; i < s->count && limits_any(l); i++)
        for (int k = 0; k < s->layout.strips; k++) {
            const station *at = s->stations[i];
            const bare_piece r = seam_piece(&at->seams[k]);
            const char *field = limits_broken_by(l, &r);
            const vec3 point = plane_point(&at->section.plane, r.middle);
            if (field && (!found.kind || vec3_length(point - near) < vec3_length(found.point - near)))
                found = (flaw){FLAW_LIMIT, at->section.w, point, field};
        }
    sweep limited = *s;
    limited.layout.limits = *l;
    for (size_t i = 0; i + 1 < s->count && limits_any(l) && !found.kind; i++) {
        const motion m = band_motion(&limited, i);
        if (m.broken)
            found = (flaw){FLAW_LIMIT, s->stations[i]->section.w, m.point, m.broken};
    }
    return found;
}

static flaw find_flaw(const describer *d) {
    const surface_report *r = d->report;
    const sweep *s = d->sweep;
    if (r->finding->flaw.kind)
        return r->finding->flaw;
    for (size_t i = 0; i + 1 < s->count; i++) {
        const motion m = band_motion(s, i);
        const extreme crease = s->stations[i]->crease;
        if (!s->stations[i]->measured || !(s->stations[i]->deviation.value <= r->brief->tolerance))
            return (flaw){FLAW_DEVIATION, .point = s->stations[i]->deviation.point};
        if (!(crease.value <= r->brief->crease))
            return (flaw){FLAW_CREASE, .point = crease.point};
        if (!(m.turn <= MAX_TURN) || (r->brief->max_step > 0 && m.step > r->brief->max_step))
            return (flaw){FLAW_MOTION, .point = m.point};
    }
    return sweep_broken_limit(s, &r->brief->limits, (vec3){0});
}

static elastica_status refuse(const surface_report *r, flaw found, surface_error *error) {
    char place[PLACE_TEXT_SIZE];
    locate(error, &r->finding->course->family.patch, found.point, place);
    switch (found.kind) {
    case FLAW_LIMIT:
        return fail(&error->error, ELASTICA_LIMITS_NOT_MET, found.limit,
                    "no sweep was found that obeys %s near %s; ease it, raise the tolerance, or try another "
                    "direction",
                    limit_in_words(found.limit), place);
    case FLAW_CREASE:
        return fail(&error->error, ELASTICA_TOLERANCE_NOT_MET, "crease_angle_deg",
                    "no strips were found that meet within %g° near %s; raise crease_angle_deg, or try "
                    "another direction",
                    r->sweep_options->crease_angle_deg, place);
    case FLAW_MOTION:
        if (r->options->blade.length > 0)
            return fail(
                &error->error, ELASTICA_LIMITS_NOT_MET, "blade/length",
                "no motion was found in which the clamps do not jump near %s; use a shorter blade, raise "
                "the tolerance, or try another direction",
                place);
        return fail(
            &error->error, ELASTICA_NOT_CONVERGED, "",
            "no motion was found in which the blade does not jump near %s; try another direction, or cut "
            "the surface apart there",
            place);
    default:
        return fail(
            &error->error, ELASTICA_TOLERANCE_NOT_MET, "tolerance",
            "no sweep was found that stays within %g of the surface near %s; raise the tolerance, try "
            "another direction, or cut the surface apart there",
            r->options->tolerance, place);
    }
}

elastica_status report_surface(const surface_report *r, surface_result *result, surface_error *error) {
    const sweep *s = &r->finding->sweep;
    if (!s->count)
        return refuse(r, r->finding->flaw, error);
    describer d = {.report = r, .sweep = s, .patch = &s->family->patch, .result = result};
    const elastica_status status = describe(&d);
    if (status) {
        surface_result_release(result);
        return fail_plainly(&error->error, status);
    }
    const flaw found = find_flaw(&d);
    if (found.kind)
        return refuse(r, found, error);
    if (!d.blade_error.status)
        return ELASTICA_OK;
    char place[PLACE_TEXT_SIZE];
    locate(error, d.patch, d.blade_place, place);
    return fail(&error->error, ELASTICA_LIMITS_NOT_MET, "blade/length", "near %s, %s", place,
                d.blade_error.message);
}

void surface_result_release(surface_result *result) {
    free(result->planes);
    free(result->pieces);
    *result = (surface_result){0};
}
