/* surface_fit(): the patch gets courses of planes, and the best sweep is
 * reported. */
#include "core/error.h"
#include "core/options.h"
#include "surface/design/source.h"
#include "surface/packing.h"
#include "surface/promises.h"
#include "surface/report.h"

#include <stdlib.h>

/* The finest tolerance, as a share of the surface's size. */
static const double FINEST = 1e-7;

typedef struct {
    elastica_options options;
    const surface_options *sweep_options;
    surface_patch patch;
    sweep_brief brief;
    sweep_course *courses;
    int course_count;
} surface_task;

static elastica_status write_brief(surface_task *task, deadline due, elastica_error *error) {
    const double scale = task->patch.scale;
    const double rounding = patch_rounding(&task->patch);
    const double finest = greater(FINEST, 10 * rounding) * scale;
    if (!(task->options.tolerance >= finest))
        return fail(error, ELASTICA_INVALID, "tolerance", "tolerance must be at least %.2g for a surface %s",
                    1.05 * finest, 10 * rounding > FINEST ? "so far from the origin" : "of this size");
    task->brief =
        (sweep_brief){.tolerance = lesser(task->options.tolerance / scale * (1 - 1e-12) - rounding, 1),
                      .crease = task->sweep_options->crease_angle_deg * M_PI / 180,
                      .corner_angle = task->options.corner_angle_deg * M_PI / 180,
                      .max_step = task->sweep_options->max_step / scale,
                      .limits = limits_for(&task->options, scale),
                      .max_pieces = task->options.max_pieces,
                      .due = due};
    return ELASTICA_OK;
}

static elastica_status refuse_fault(const surface_task *task, family_fault fault, surface_error *error) {
    char place[PLACE_TEXT_SIZE];
    locate(error, &task->patch, fault.point, place);
    const bool given = task->sweep_options->direction.way != SURFACE_ANY_WAY;
    return fail(&error->error, ELASTICA_INVALID, given ? "direction" : "surface", "%s near %s%s; %s",
                fault.kind == FAULT_SPLIT
                    ? "a plane would cut the surface in two places, since its edge turns back"
                    : "the surface folds back through a cutting plane, or runs along it,",
                place, given ? "" : ", in every direction that was tried",
                given ? "give another direction or none, or cut the surface apart there"
                      : "cut the surface apart there, or give a direction");
}

/* Scaled first, since its square may not be a number. */
static vec3 unit_normal(surface_point normal) {
    return vec3_unit(vec3_from(normal) / greater(fabs(normal.x), greater(fabs(normal.y), fabs(normal.z))));
}

/* Planes are chosen as for a tolerance of at most this share of the size, or any would seem to do. */
static const double COARSEST = 0.01;

/* Along u and along v are a share each. This is about what both take on a grid of 50 × 50. */
static const double PLANNING_MS = 10;

typedef struct {
    surface_task *surface_task;
    surface_way ways[2];
    family_fault fault;
    bool lacks_memory;
} course_planning;

static void work_way(const void *context, size_t index, share_bytes *bytes) {
    const course_planning *planning = context;
    const surface_task *task = planning->surface_task;
    const surface_way way = planning->ways[index];
    const surface_direction *asked = &task->sweep_options->direction;
    const bool parallel = asked->way == SURFACE_ALONG_NORMAL;
    const vec3 normal = parallel ? unit_normal(asked->normal) : (vec3){0};
    const surface_patch view = way == SURFACE_ALONG_U ? task->patch : patch_transposed(&task->patch);
    plane_family found[MAX_FAMILIES];
    family_fault fault;
    const int count = families_for(&view, parallel ? &normal : NULL, lesser(task->brief.tolerance, COARSEST),
                                   found, &fault);
    share_put(bytes, &count, sizeof count);
    share_put(bytes, &fault, sizeof fault);
    for (int i = 0; i < count && !bytes->failed; i++) {
        sweep_course planned = {.family = found[i], .way = way};
        bytes->failed = !course_init(&planned, &task->brief);
        share_put(bytes, &planned, sizeof planned);
        for (size_t k = 0; k < planned.count; k++)
            section_put(bytes, &planned.probes[k]);
        course_release(&planned);
    }
}

static bool take_way(void *context, size_t index, share_bytes *bytes) {
    (void)index;
    course_planning *planning = context;
    int count;
    family_fault fault;
    share_get(bytes, &count, sizeof count);
    share_get(bytes, &fault, sizeof fault);
    if (!count && (!planning->fault.kind || fault.kind > planning->fault.kind))
        planning->fault = fault;
    for (int i = 0; i < count && !planning->lacks_memory; i++) {
        sweep_course *added = &planning->surface_task->courses[planning->surface_task->course_count++];
        share_get(bytes, added, sizeof *added);
        const size_t probes = added->count;
        for (added->count = 0; added->count < probes && !planning->lacks_memory; added->count++)
            planning->lacks_memory = !section_get(bytes, &added->probes[added->count]);
    }
    return !planning->lacks_memory;
}

static elastica_status plan_courses(surface_task *task, surface_error *error) {
    const surface_way asked = task->sweep_options->direction.way;
    course_planning planning = {.surface_task = task};
    share_round round = {
        .context = &planning, .work = work_way, .take = take_way, .expected_ms = PLANNING_MS};
    for (surface_way way = SURFACE_ALONG_U; way <= SURFACE_ALONG_V; way++)
        if (asked == way || asked == SURFACE_ANY_WAY || asked == SURFACE_ALONG_NORMAL)
            planning.ways[round.count++] = way;
    task->courses = calloc(MAX_COURSES, sizeof *task->courses);
    if (!task->courses || !run_shares(&round) || planning.lacks_memory)
        return fail_plainly(&error->error, ELASTICA_NO_MEMORY);
    return task->course_count ? ELASTICA_OK : refuse_fault(task, planning.fault, error);
}

static bool obeys_limits(const surface_task *task, const finding *found) {
    return !sweep_broken_limit(&found->sweep, &task->brief.limits, (vec3){0}).kind;
}

/* The limit that the free sweep breaks where the search within them came to grief. Only too short a section
 * ends that search before it begins. */
static flaw blame_limit(const surface_task *task, const strip_sweep *unlimited, const flaw *failure) {
    const local_limits shortest = {.of.min_length = task->brief.limits.of.min_length};

    /* Where a piece itself bends too tightly is the place to change, and not where a spare end does. */
    const local_limits on_pieces = {.of.max_curvature = task->brief.limits.of.max_curvature};
    const flaw found = sweep_broken_limit(unlimited, failure->kind ? &on_pieces : &shortest, failure->point);
    return found.kind ? found : sweep_broken_limit(unlimited, &task->brief.limits, failure->point);
}

/* Where limits cannot be met, each further strip is dearer and no better. So the search within them gets
 * about a second, and for a large design so many times what the free search took. */
static const double LEAST_ALLOWANCE = 1.5e6;
static const double ALLOWANCE_RATIO = 10;

/* Without the limits first, but for the length that more strips can always meet. That sweep often obeys them;
 * if not, it bounds the search, and shows where they cannot be met. */
static elastica_status search(surface_task *task, finding *found) {
    sweep_brief unlimited = task->brief;
    unlimited.limits.of = (elastica_limits){.max_length = task->brief.limits.of.max_length};
    unlimited.waived = task->brief.limits.blade_length > 0 && limits_bending(&task->brief.limits)
                           ? &task->brief.limits
                           : NULL;
    strip_hunt hunt = {task->courses, task->course_count, &unlimited, 1, MAX_STRIPS};
    elastica_status status = find_fewest(&hunt, found);
    if (!status && obeys_limits(task, found) &&
        ((status = confirm_fewest(&hunt, found)) || obeys_limits(task, found)))
        return status;
    /* A stable blade is a calmer one, and may move steadily where a free one did not. */
    const bool jumped = status == ELASTICA_TOLERANCE_NOT_MET && found->flaw.kind == FLAW_MOTION;
    if (status && !(jumped && task->brief.limits.of.stable))
        return status;

    const int strips = (int)greater(found->sweep.layout.strips, 1);
    sweep_brief bounded = task->brief;
    bounded.allowance = LEAST_ALLOWANCE + ALLOWANCE_RATIO * found->effort;
    hunt = (strip_hunt){task->courses, task->course_count, &bounded, strips,
                        (int)lesser(3 * strips + 12, MAX_STRIPS)};
    finding limited;
    status = find_fewest(&hunt, &limited);
    if (!status)
        status = confirm_fewest(&hunt, &limited);
    sweep_release(status ? &limited.sweep : &found->sweep);
    if (!status)
        *found = limited;
    if (status != ELASTICA_TOLERANCE_NOT_MET && status != ELASTICA_TOO_LARGE)
        return status;
    if (!jumped)
        found->flaw = blame_limit(task, &found->sweep, &limited.flaw);
    return sweep_measure(&found->sweep, &task->brief);
}

static elastica_status fit_courses(surface_task *task, surface_result *result, surface_error *error) {
    finding found;
    elastica_status status = search(task, &found);
    if (status == ELASTICA_TOO_LARGE)
        fail(&error->error, status, task->brief.max_step > 0 ? "max_step" : "tolerance",
             "this needs more than the %d strips, the %zu pieces or the memory that are allowed; raise the "
             "tolerance%s, or send the surface in parts",
             MAX_STRIPS, task->brief.max_pieces,
             task->brief.max_step > 0               ? " or max_step"
             : task->brief.limits.of.max_length > 0 ? " or the length"
                                                    : "");
    else if (status && status != ELASTICA_TOLERANCE_NOT_MET)
        fail_plainly(&error->error, status);
    else
        status = report_surface(&(surface_report){&found, &task->brief, &task->options, task->sweep_options},
                                result, error);
    sweep_release(&found.sweep);
    return status;
}

elastica_status surface_fit(const elastica_surface *surface, const elastica_options *options,
                            const surface_options *sweep_options, surface_result *result,
                            surface_error *error) {
    *result = (surface_result){0};
    error->located = false;
    surface_task task = {.sweep_options = sweep_options, .patch = surface->patch};
    elastica_status status = options_resolve(options, &task.options, &error->error);
    const deadline due = deadline_after(task.options.timeout_ms);
    if (!status)
        status = write_brief(&task, due, &error->error);
    if (!status)
        status = plan_courses(&task, error);
    if (!status)
        status = fit_courses(&task, result, error);
    for (int i = 0; i < task.course_count; i++)
        course_release(&task.courses[i]);
    free(task.courses);
    return status;
}

surface_point *surface_sample(const elastica_surface *surface, size_t lines) {
    const surface_patch *patch = &surface->patch;
    surface_point *points = malloc(lines * lines * sizeof *points);
    for (size_t i = 0; points && i < lines; i++)
        for (size_t j = 0; j < lines; j++)
            points[i * lines + j] =
                vec3_point(patch_outer(patch, patch_point(patch, i / (lines - 1.0), j / (lines - 1.0))));
    return points;
}
