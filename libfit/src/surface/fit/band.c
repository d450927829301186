#include "surface/fit/band.h"

#include "surface/fit/course.h"
#include "surface/measure/motion.h"

#include <stdlib.h>
#include <string.h>

/* The share of the tolerance by which a mesh of the sections may leave the sweep. */
static const double MOST_BOW = 0.1;

/* A band whose ends are this share of the tolerance apart is not split again. */
static const double THINNEST = 0.02;

static verdict mendable(flaw_kind kind, double w, vec3 point, const char *limit) {
    return (verdict){.flaw = {kind, w, point, limit}};
}

verdict band_judge(strip_sweep *swept, const sweep_brief *asked, size_t band, deviation_gauge *gauge) {
    station *start = swept->stations[band];
    const double w = (start->section.w + swept->stations[band + 1]->section.w) / 2;
    const band_movement moved = band_motion(swept, band);
    if (moved.broken)
        return mendable(FLAW_LIMIT, w, moved.point, moved.broken);
    if (!(moved.turn <= MAX_TURN && moved.bow <= MOST_BOW * asked->tolerance) ||
        (asked->max_step > 0 && moved.step > asked->max_step))
        return mendable(FLAW_MOTION, w, moved.point, NULL);

    const double too_much = asked->tolerance - moved.bow;
    located_extreme deviation;
    if (gauge) {
        gauge->too_much = too_much;
        deviation = band_deviation(swept, band, gauge);
    } else {
        deviation = band_deviation_halfway(swept, band);
        start->halfway = deviation.value;
        deviation.value *= 1.02; /* the slack of the close look's bound */
    }
    if (!(deviation.value <= too_much))
        return mendable(FLAW_DEVIATION, w, deviation.point, NULL);

    const band_creases creases = band_crease(swept, band);
    start->crease = creases.largest;
    const bool for_good = !(creases.at_ends < 0.97 * asked->crease);
    if (!for_good && creases.largest.value <= asked->crease)
        return (verdict){0};
    return (verdict){{FLAW_CREASE, w, creases.largest.point, NULL}, for_good};
}

/* The chain stays as near to its neighbours' mean as it can. So a change of shape is spread over the whole
 * band, and does not gather into a jump as the band is halved. False without memory. */
static bool fit_between(strip_sweep *swept, const sweep_brief *asked, size_t index) {
    const station *before = swept->stations[index - 1];
    const station *after = swept->stations[index + 1];
    station *added = swept->stations[index];
    const chain_layout *strips = &swept->layout;
    const size_t size = (strips->strips + 1) * sizeof(chain_seam);
    chain_seam *anchor = malloc(size);
    if (!anchor)
        return false;
    const double content = greater(1.1 * greater(before->fit.peak, after->fit.peak), 0.5 * strips->level);
    seams_mix(before->seams, after->seams, 0.5, strips->strips, anchor);
    memcpy(added->seams, anchor, size);
    double stiffness = lesser(0.4 / (after->section.w - before->section.w), 1e4);
    while (stiffness > 0.2) {
        added->fit = chain_solve(swept->solver, strips, &added->section, (chain_tether){anchor, stiffness},
                                 added->seams);
        if (station_excess(added, asked) <= 1 && (stiffness < 4 || added->fit.peak <= content))
            break;
        stiffness /= 4;
    }
    free(anchor);
    return true;
}

static double thickness(const strip_sweep *swept, size_t band) {
    const plane_section *a = &swept->stations[band]->section;
    const plane_section *b = &swept->stations[band + 1]->section;
    double most = 0;
    for (int i = 0; i <= 4; i++)
        most = greater(most, vec3_length(plane_point(&a->plane, section_at(a, a->length * i / 4).point) -
                                         plane_point(&b->plane, section_at(b, b->length * i / 4).point)));
    return b->w - a->w < 1e-12 ? 0 : most;
}

bool band_mend(strip_sweep *swept, const sweep_brief *asked, size_t band, verdict failure, flaw *lasting) {
    const double thinnest = THINNEST * lesser(asked->tolerance, asked->max_step > 0 ? asked->max_step : 1);
    if (failure.for_good || thickness(swept, band) < thinnest) {
        *lasting = failure.flaw;
        return true;
    }
    const double w = (swept->stations[band]->section.w + swept->stations[band + 1]->section.w) / 2;
    const size_t work_before = chain_solver_work(swept->solver);
    station *added = sweep_insert(swept, band + 1);
    if (!added || !section_init(&added->section, swept->family, w, asked->corner_angle) ||
        !fit_between(swept, asked, band + 1))
        return false;
    swept->subdividing_work += chain_solver_work(swept->solver) - work_before;
    if (station_excess(added, asked) > 1)
        *lasting = (flaw){FLAW_SECTION, w, station_worst_place(added, swept->layout.strips), NULL};

    /* The bands on both sides may have found their nearest points in this one. */
    swept->stations[band]->halfway = 0;
    for (size_t i = band > 0 ? band - 1 : 0; i <= band + 2; i++)
        swept->stations[i]->measured = false;
    return true;
}

void flaw_put(share_bytes *bytes, flaw given) {
    share_put(bytes, &given, sizeof given);
    share_put_constant(bytes, given.limit);
}

flaw flaw_get(share_bytes *bytes) {
    flaw found;
    share_get(bytes, &found, sizeof found);
    found.limit = share_get_constant(bytes);
    return found;
}
