/* elastica_cut(): the design becomes a relief, the options a brief, and the planner's blocks a plan. */
#include "core/error.h"
#include "core/options.h"
#include "cut/design/tessellate.h"
#include "cut/report.h"
#include "surface/plan.h"

#include <float.h>
#include <string.h>

/* Products of three such numbers still fit in a double. */
static const double LARGEST = 1e100;

/* The finest tolerance, as a share of the design's size: 0.02 mm in 2 m. */
static const double FINEST = 1e-5;

/* This share of the tolerance is left for a robot, which moves straight between poses. */
static const double ROBOT_SHARE = 0.03;

/* Shares of the shortest blade, and of the stock's shortest side: 14 mm of 700, and 30 mm of 600. */
static const double USUAL_CLEARANCE = 0.02;
static const double BASE_SHARE = 0.05;

typedef struct {
    const elastica_surface *surface;
    elastica_options options;
    elastica_cut_options cut_options;
    deadline due;
} cut_request;

/* ---- Options ---- */

static elastica_status check_blades(const cut_request *request, elastica_error *error) {
    const elastica_cut_options *asked = &request->cut_options;
    if (asked->blade_count && request->options.blade.length > 0)
        return fail(error, ELASTICA_INVALID, "blade/lengths",
                    "give either blade.lengths or blade.length, not both");
    if (asked->blade_count ? !asked->blade_lengths : !(request->options.blade.length > 0))
        return fail(error, ELASTICA_INVALID, "blade/lengths",
                    "blade.lengths is missing; give the lengths of the blades that the shop has");
    if (asked->blade_count > MAX_BLADES)
        return fail(error, ELASTICA_INVALID, "blade/lengths", "there may be at most %d blades", MAX_BLADES);
    for (size_t i = 0; i < asked->blade_count; i++)
        if (!(asked->blade_lengths[i] > 0 && asked->blade_lengths[i] <= LARGEST))
            return fail(error, ELASTICA_INVALID, "blade/lengths", "each blade's length must be above 0");
    return ELASTICA_OK;
}

static elastica_status check_stock(const cut_request *request, elastica_error *error) {
    const elastica_cut_options *asked = &request->cut_options;
    const double keep = fabs(asked->keep.x) + fabs(asked->keep.y) + fabs(asked->keep.z);
    if (!(keep > 0 && keep <= LARGEST))
        return fail(
            error, ELASTICA_INVALID, "stock/keep",
            "stock.keep is needed: the direction from the design into the foam that stays, such as 0,0,-1");
    if (request->surface->kind == SURFACE_EXTRUSION && asked->keep.z != 0)
        return fail(error, ELASTICA_INVALID, "stock/keep",
                    "for a profile, stock.keep lies in its plane: give two numbers, such as 0,-1");
    for (int k = 0; k < 3; k++)
        if (!(asked->max_size[k] > 0 && asked->max_size[k] <= LARGEST))
            return fail(error, ELASTICA_INVALID, "stock/max_size",
                        "stock.max_size is needed: the raw block's three sides, each above 0");
    const struct {
        const char *field;
        double value, low, high;
    } ranges[] = {
        {"stock/kerf", asked->kerf, 0, LARGEST},
        {"stock/clearance", asked->clearance, -LARGEST, LARGEST},
        {"limits/max_tilt_deg", asked->max_tilt_deg, 0, 90},
        {"crease_angle_deg", asked->crease_angle_deg, 0, 45},
        {"max_step", asked->max_step, 0, LARGEST},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (!(ranges[i].value >= ranges[i].low && ranges[i].value <= ranges[i].high))
            return fail(error, ELASTICA_INVALID, ranges[i].field, "%s is %g, and must be from %g to %g",
                        ranges[i].field, ranges[i].value, ranges[i].low, ranges[i].high);
    return ELASTICA_OK;
}

static elastica_status read_request(cut_request *request, const elastica_options *options,
                                    const elastica_cut_options *cut_options, elastica_error *error) {
    elastica_status status = options_resolve(options, &request->options, error);
    if (status)
        return status;
    if (cut_options->size != sizeof *cut_options)
        return fail(error, ELASTICA_INVALID, "size",
                    "options must start from elastica_default_cut_options()");
    if (!(request->options.tolerance > 0))
        return fail(error, ELASTICA_INVALID, "tolerance",
                    "tolerance is missing; give the distance that the cut may be from the design");
    request->cut_options = *cut_options;
    request->due = deadline_after(request->options.timeout_ms);
    status = check_blades(request, error);
    return status ? status : check_stock(request, error);
}

/* ---- The brief ---- */

static void copy_ascending(double *to, const double *from, size_t count, double scale) {
    for (size_t i = 0; i < count; i++) {
        size_t place = i;
        for (; place > 0 && to[place - 1] > from[i] / scale; place--)
            to[place] = to[place - 1];
        to[place] = from[i] / scale;
    }
}

static cut_brief brief_for(const cut_request *request, const relief *design, double scale, double tolerance) {
    const elastica_cut_options *asked = &request->cut_options;
    const elastica_options *options = &request->options;
    cut_brief brief = {.tolerance = tolerance,
                       .aim = tolerance,
                       .melt = asked->kerf / 2 / scale,
                       .max_step = asked->max_step / scale,
                       .max_tilt = asked->max_tilt_deg * M_PI / 180 + 1e-9,
                       .crease = asked->crease_angle_deg * M_PI / 180,
                       .corner_angle = options->corner_angle_deg * M_PI / 180,
                       .blade_count = asked->blade_count ? (int)asked->blade_count : 1,
                       .limits = options->limits,
                       .max_sections = options->max_pieces,
                       .due = request->due};
    brief.limits.min_length /= scale;
    brief.limits.max_length /= scale;
    brief.limits.max_curvature *= scale;
    copy_ascending(brief.stock, asked->max_size, 3, scale);
    copy_ascending(brief.blades, asked->blade_count ? asked->blade_lengths : &options->blade.length,
                   brief.blade_count, scale);
    brief.clearance = asked->clearance >= 0 ? asked->clearance / scale : USUAL_CLEARANCE * brief.blades[0];

    /* The base holds the block together wherever the cut is lowest. The cover has the blade run in foam, even
     * on a slope, so that no face of the raw block is left. */
    const double size =
        greater(rectangle_side(design->bounds, AXIS_X), rectangle_side(design->bounds, AXIS_Y));
    brief.base = greater(BASE_SHARE * lesser(brief.stock[0], size), 3 * tolerance);
    brief.cover = 3 * (brief.melt + tolerance);
    const double longest_blade = brief.blades[brief.blade_count - 1];
    const double by_stock = lesser(brief.stock[2], 4 * brief.stock[1]);
    brief.span = lesser(lesser(size, by_stock), clamp(by_stock / 2, longest_blade, 3 * longest_blade));
    return brief;
}

/* ---- Work ---- */

static size_t count_sections(const block_plan *found) {
    size_t count = 0;
    for (size_t i = 0; i < found->built.count; i++)
        count += found->store.blocks[found->built.members[i]].contour_count;
    return count;
}

static elastica_status cut_relief(const cut_report *report, const relief *design, elastica_plan **plan,
                                  elastica_error *error) {
    block_plan found = {.built.fault = relief_undercut(design, report->brief->tolerance)};
    if (!found.built.fault.cause)
        found = plan_blocks(report->brief, design);
    cut_fault fault = found.built.fault;
    if (!ends_search(fault.cause) && count_sections(&found) > report->brief->max_sections)
        fault.cause = CAUSE_TOO_LARGE;
    if (!ends_search(fault.cause)) {
        *plan = report_blocks(report, &found);
        fault.cause = *plan ? fault.cause : CAUSE_NO_MEMORY;
    }
    if (*plan && design->kind == SURFACE_MESH)
        (*plan)->hidden_share = relief_hidden_share(design);
    block_plan_release(&found);
    return fault.cause ? report_fault(report, fault, *plan, error) : ELASTICA_OK;
}

static elastica_status cut_mesh(const cut_request *request, const triangle_mesh *mesh, elastica_plan **plan,
                                elastica_error *error) {
    const surface_kind kind = request->surface->kind;
    const upright_frame upright =
        upright_frame_for(mesh, vec3_from(request->cut_options.keep), kind == SURFACE_EXTRUSION);
    if (!(upright.scale > 1 / LARGEST))
        return fail(error, ELASTICA_INVALID, "", "the design has no size: its points coincide");
    const double accuracy = mesh->accuracy + 8 * DBL_EPSILON * vec3_length(upright.origin);
    const double finest = greater(FINEST * upright.scale, 2 * accuracy);
    if (!(request->options.tolerance >= finest))
        return fail(error, ELASTICA_INVALID, "tolerance", "tolerance must be at least %.2g for this design",
                    1.05 * finest);

    /* A looser tolerance than this would only make the margins, which go by it, absurd. */
    const double loosest = 0.02;
    const double tolerance =
        lesser(((1 - ROBOT_SHARE) * request->options.tolerance - accuracy) / upright.scale, loosest);
    relief design;
    elastica_status status = ELASTICA_OK;
    if (!relief_init(&design, mesh, kind, &upright, tolerance))
        status = fail_plainly(error, ELASTICA_NO_MEMORY);
    else if (relief_is_empty(&design))
        status = fail(
            error, ELASTICA_INVALID, "stock/keep",
            "the design is seen edge-on from the waste side; stock.keep must point across it, not along it");
    if (!status) {
        const cut_brief brief = brief_for(request, &design, upright.scale, tolerance);
        const cut_report report = {&request->options, &request->cut_options, &upright, &brief, accuracy};
        status = cut_relief(&report, &design, plan, error);
    }
    relief_release(&design);
    return status;
}

elastica_status elastica_cut(const elastica_surface *surface, const elastica_options *options,
                             const elastica_cut_options *cut_options, elastica_plan **plan,
                             elastica_error *error) {
    if (plan)
        *plan = NULL;
    if (!surface || !cut_options || !plan)
        return fail(error, ELASTICA_INVALID, "", "surface, cut_options and plan must not be NULL");
    cut_request request = {.surface = surface};
    elastica_status status = read_request(&request, options, cut_options, error);
    if (status)
        return status;
    if (surface->kind == SURFACE_MESH)
        return cut_mesh(&request, &surface->mesh, plan, error);
    triangle_mesh mesh;
    status = tessellate(surface, &request.options, &mesh, error);
    if (!status)
        status = cut_mesh(&request, &mesh, plan, error);
    mesh_release(&mesh);
    return status;
}
