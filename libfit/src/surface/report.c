#include "surface/report.h"

#include "blade/reach.h"
#include "core/error.h"
#include "curve/deviation.h"
#include "fit/report.h"
#include "piece/piece.h"
#include "shares.h"
#include "surface/promises.h"

#include <float.h>
#include <stdlib.h>

double patch_rounding(const surface_patch *patch) {
    return 2 * DBL_EPSILON * vec3_length(patch->centre) / patch->scale;
}

void locate(surface_error *error, const surface_patch *patch, vec3 local, char text[PLACE_TEXT_SIZE]) {
    const surface_point at = error->location = vec3_point(patch_outer(patch, local));
    error->located = isfinite(at.x + at.y + at.z);
    write_place(text, at, patch->scale);
}

/* ---- Pieces ---- */

/* The section as a path of the library's own, so that its pieces get the residuals of any other fit. */
static elastica_curve *curve_of(const plane_section *section) {
    int *degrees = malloc(section->count * sizeof *degrees);
    elastica_point *points = malloc(3 * section->count * sizeof *points);
    elastica_curve *curve = NULL;
    if (degrees && points) {
        size_t count = 0;
        points[0] = vec_point(section->nodes->point);
        for (const section_node *node = section->nodes; node + 1 < section->nodes + section->count; node++) {
            const double third = (node[1].s - node->s) / 3;
            if (third < 1e-10 * section->length)
                continue;
            points[3 * count + 1] = vec_point(node->point + third * node->tangent);
            points[3 * count + 2] = vec_point(node[1].point - third * node[1].tangent);
            points[3 * count + 3] = vec_point(node[1].point);
            degrees[count++] = 3;
        }
        curve = elastica_curve_segments(degrees, count, points, NULL, false, NULL);
    }
    free(degrees);
    free(points);
    return curve;
}

static bool add_residuals(const source_path *path, const plane_section *section, bare_piece bare,
                          double scale, elastica_piece *piece) {
    const bare_piece on_path = piece_into(path->frame, bare);
    const double in_plane =
        deviation_of(path, piece->span[0], piece->span[1], &on_path, 1).distance * path->frame.scale;
    piece->residuals.max_deviation = hypot(in_plane + section->accuracy, section->off_plane) * scale;
    return add_span_residuals(piece, path, &on_path);
}

typedef struct {
    const surface_report *report;
    const strip_sweep *sweep;
    const surface_patch *patch;
    surface_result *result;
    bool backwards; /* the blade travels against the family, whose planes are then seen from behind */
    elastica_error blade_error;
    vec3 blade_place;
    bool late;
} sweep_describer;

static vec as_seen(const sweep_describer *describer, vec point) {
    return describer->backwards ? conj(point) : point;
}

static void describe_piece(sweep_describer *describer, const station *at, int strip, elastica_piece *piece) {
    const chain_seam *seam = &at->seams[strip];
    const double mirror = describer->backwards ? -1 : 1;
    const bare_piece bare =
        piece_between((piece_shape){mirror * seam->shape.m, seam->shape.a, mirror * seam->shape.b},
                      as_seen(describer, seam->point), as_seen(describer, seam[1].point));
    const local_frame frame = {0, describer->patch->scale};
    if (piece_describe(piece, &bare, frame, describer->report->options->blade, &describer->blade_error)) {
        piece_describe(piece, &bare, frame, (elastica_blade){0}, NULL);
        describer->blade_place = plane_point(&at->section.plane, as_seen(describer, bare.middle));
    }
    piece->start.point = vec_point(frame.scale * as_seen(describer, seam->point));
    piece->end.point = vec_point(frame.scale * as_seen(describer, seam[1].point));
    piece->span[0] = seam->s / at->section.length;
    piece->span[1] = seam[1].s / at->section.length;
    piece->solver.name = "sweep";
    piece->solver.iterations = at->fit.iterations;
    piece->solver.converged = at->fit.lawful;
}

static const station *station_of(const sweep_describer *describer, size_t index) {
    return describer->sweep->stations[describer->backwards ? describer->sweep->count - 1 - index : index];
}

/* Angles run on from strip to strip in the first section, and from there on from section to section. */
static void describe_station(sweep_describer *describer, size_t index) {
    surface_result *result = describer->result;
    const size_t stride = result->section_count;
    const station *at = station_of(describer, index);
    const space_plane *cut = &at->section.plane;
    result->planes[index] =
        (surface_plane){vec3_point(patch_outer(describer->patch, cut->origin)), vec3_point(cut->x),
                        vec3_point(describer->backwards ? -cut->y : cut->y)};
    for (size_t k = 0; k < result->strip_count; k++) {
        elastica_piece *piece = &result->pieces[k * stride + index];
        elastica_piece *beside = k ? piece - stride : NULL;
        describe_piece(describer, at, (int)k, piece);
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
    const sweep_describer *describer = context;
    if (deadline_passed(describer->report->brief->due))
        return;
    const station *at = station_of(describer, index);
    elastica_curve *curve = curve_of(&at->section);
    source_path path;
    const bool has_path = curve && !path_init(&path, curve, describer->report->brief->corner_angle, 0, NULL);
    const size_t strips = describer->result->strip_count;
    elastica_piece *pieces = calloc(strips, sizeof *pieces);
    bytes->failed = !has_path || !pieces;
    for (size_t k = 0; k < strips && !bytes->failed; k++) {
        pieces[k] = *surface_piece(describer->result, k, index);
        bytes->failed = !add_residuals(&path, &at->section, seam_piece(&at->seams[k]),
                                       describer->patch->scale, &pieces[k]);
    }
    if (!bytes->failed && describer->report->options->blade.length > 0)
        bytes->failed = !measure_reach(
            &path, (pieces_of_path){pieces, strips, describer->patch->scale, describer->backwards});
    if (pieces)
        share_put(bytes, pieces, strips * sizeof *pieces);
    free(pieces);
    if (has_path)
        path_release(&path);
    elastica_curve_free(curve);
}

static bool take_residuals(void *context, size_t index, share_bytes *bytes) {
    sweep_describer *describer = context;
    describer->late = bytes->size == 0;
    for (size_t k = 0; k < describer->result->strip_count && !describer->late; k++) {
        elastica_piece *piece = &describer->result->pieces[k * describer->result->section_count + index];
        share_get(bytes, piece, sizeof *piece);
    }
    return !describer->late;
}

static void add_totals(sweep_describer *describer) {
    surface_result *result = describer->result;
    for (size_t i = 0; i + 1 < describer->sweep->count; i++) {
        const station *at = describer->sweep->stations[i];
        result->max_crease_deg = greater(result->max_crease_deg, at->crease.value * 180 / M_PI);
        const double deviates =
            at->measured ? at->deviation.value + patch_rounding(describer->patch) : INFINITY;
        result->max_deviation = greater(result->max_deviation, deviates * describer->patch->scale);
    }
}

static elastica_status describe(sweep_describer *describer) {
    const strip_sweep *sweep = describer->sweep;
    const surface_direction *asked = &describer->report->sweep_options->direction;
    surface_result *result = describer->result;
    *result = (surface_result){sweep->layout.strips,
                               sweep->count,
                               {.way = describer->report->finding->course->way},
                               .planes = calloc(sweep->count, sizeof(surface_plane)),
                               .pieces = calloc(sweep->count * sweep->layout.strips, sizeof(elastica_piece))};
    if (!result->planes || !result->pieces)
        return ELASTICA_NO_MEMORY;
    if (asked->way == SURFACE_ALONG_NORMAL) {
        result->direction = *asked;
        describer->backwards = vec3_dot(vec3_from(asked->normal), sweep->family->keys->normal) < 0;
    }
    for (size_t i = 0; i < sweep->count; i++)
        describe_station(describer, i);
    if (!run_shares(
            &(share_round){.count = sweep->count,
                           .context = describer,
                           .work = work_residuals,
                           .take = take_residuals,
                           .expected_ms = RESIDUALS_MS * (double)(sweep->count * result->strip_count)}))
        return ELASTICA_NO_MEMORY;
    if (describer->late)
        return ELASTICA_TIMEOUT;
    add_totals(describer);
    return ELASTICA_OK;
}

/* ---- Refusals ---- */

static elastica_status refuse(const surface_report *report, flaw found, surface_error *error) {
    char place[PLACE_TEXT_SIZE];
    locate(error, &report->finding->course->family.patch, found.point, place);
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
                    report->sweep_options->crease_angle_deg, place);
    case FLAW_MOTION:
        if (report->options->blade.length > 0)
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
            report->options->tolerance, place);
    }
}

elastica_status report_surface(const surface_report *report, surface_result *result, surface_error *error) {
    const strip_sweep *sweep = &report->finding->sweep;
    if (!sweep->count)
        return refuse(report, report->finding->flaw, error);
    sweep_describer describer = {
        .report = report, .sweep = sweep, .patch = &sweep->family->patch, .result = result};
    const elastica_status status = describe(&describer);
    if (status) {
        surface_result_release(result);
        return fail_plainly(&error->error, status);
    }
    const flaw found =
        report->finding->flaw.kind ? report->finding->flaw : sweep_broken_promise(sweep, report->brief);
    if (found.kind)
        return refuse(report, found, error);
    if (!describer.blade_error.status)
        return ELASTICA_OK;
    char place[PLACE_TEXT_SIZE];
    locate(error, describer.patch, describer.blade_place, place);
    return fail(&error->error, ELASTICA_LIMITS_NOT_MET, "blade/length", "near %s, %s", place,
                describer.blade_error.message);
}

void surface_result_release(surface_result *result) {
    free(result->planes);
    free(result->pieces);
    *result = (surface_result){0};
}
