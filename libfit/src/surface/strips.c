/* elastica_fit_surface(): the strips of surface_fit(), as a plan. */
#include "core/error.h"
#include "surface/design/source.h"
#include "surface/plan.h"

_Static_assert((int)ELASTICA_ALONG_NORMAL == (int)SURFACE_ALONG_NORMAL, "both list the ways in one order");

static elastica_status check_options(const elastica_strip_options *asked, elastica_error *error) {
    if (asked->size != sizeof *asked)
        return fail(error, ELASTICA_INVALID, "size",
                    "options must start from elastica_default_strip_options()");
    if ((unsigned)asked->way > ELASTICA_ALONG_NORMAL)
        return fail(error, ELASTICA_INVALID, "way", "way is not one of elastica_way");
    const double normal = fabs(asked->normal.x) + fabs(asked->normal.y) + fabs(asked->normal.z);
    if (asked->way == ELASTICA_ALONG_NORMAL && !(normal > 0 && isfinite(normal)))
        return fail(error, ELASTICA_INVALID, "normal",
                    "normal has no length; give that of the cutting planes");
    if (!(asked->crease_angle_deg >= 0.001 && asked->crease_angle_deg <= 45))
        return fail(error, ELASTICA_INVALID, "crease_angle_deg", "crease_angle_deg must be from 0.001 to 45");
    if (!(asked->max_step >= 0))
        return fail(error, ELASTICA_INVALID, "max_step", "max_step must be 0 or more");
    return ELASTICA_OK;
}

/* NULL without memory. */
static elastica_plan *plan_of(const surface_result *result) {
    elastica_plan *plan = plan_new(result->strip_count);
    for (size_t strip = 0; plan && strip < result->strip_count; strip++) {
        elastica_sweep *swept = plan_open_sweep(plan, strip, result->section_count);
        if (!swept) {
            elastica_plan_free(plan);
            return NULL;
        }
        plan->max_deviation = swept->max_deviation = result->max_deviation;
        plan->max_crease_deg = result->max_crease_deg;
        for (size_t i = 0; i < result->section_count; i++)
            sweep_set_section(swept, i, result->planes[i], surface_piece(result, strip, i));
    }
    return plan;
}

elastica_status elastica_fit_surface(const elastica_surface *surface, const elastica_options *options,
                                     const elastica_strip_options *strip_options, elastica_plan **plan,
                                     elastica_error *error) {
    if (plan)
        *plan = NULL;
    if (!surface || !plan)
        return fail(error, ELASTICA_INVALID, "", "surface and plan must not be NULL");
    if (surface->kind != SURFACE_PATCH)
        return fail(error, ELASTICA_INVALID, "surface",
                    "strips need a grid or a NURBS patch; use elastica_cut()");
    const elastica_strip_options asked = strip_options ? *strip_options : elastica_default_strip_options();
    elastica_status status = check_options(&asked, error);
    if (status)
        return status;

    const surface_options sweep_options = {
        {(surface_way)asked.way, asked.normal}, asked.crease_angle_deg, asked.max_step};
    surface_result result;
    surface_error failure = {0};
    status = surface_fit(surface, options, &sweep_options, &result, &failure);
    if (status && error)
        *error = failure.error;
    if (result.strip_count || failure.located) {
        *plan = plan_of(&result);
        status = *plan ? status : fail_plainly(error, ELASTICA_NO_MEMORY);
    }
    if (*plan && failure.located) {
        (*plan)->located = true;
        (*plan)->location = failure.location;
    }
    surface_result_release(&result);
    return status;
}
