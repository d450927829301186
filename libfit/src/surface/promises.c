#include "surface/promises.h"

#include "surface/fit/band.h"
#include "surface/measure/motion.h"

/* About what the motion of one piece through one band takes. */
static const double MOTION_MS = 0.04;

/* A round with a share for each band, which ends at the first flaw. */
typedef struct {
    const strip_sweep *sweep;
    const sweep_brief *brief;
    flaw (*check)(const strip_sweep *sweep, const sweep_brief *brief, size_t band);
    flaw found;
} band_check;

static void work_check(const void *context, size_t band, share_bytes *bytes) {
    const band_check *checking = context;
    flaw_put(bytes, checking->check(checking->sweep, checking->brief, band));
}

static bool take_check(void *context, size_t band, share_bytes *bytes) {
    (void)band;
    band_check *checking = context;
    checking->found = flaw_get(bytes);
    return !checking->found.kind;
}

/* Without memory for shares, the bands are checked here: no flaw may go unseen. */
static flaw first_flaw(band_check checking) {
    const strip_sweep *sweep = checking.sweep;
    const size_t bands = sweep->count ? sweep->count - 1 : 0;
    const share_round round = {.count = bands,
                               .context = &checking,
                               .work = work_check,
                               .take = take_check,
                               .expected_ms = MOTION_MS * (double)bands * sweep->layout.strips};
    const bool checked = run_shares(&round);
    for (size_t band = 0; !checked && band < bands && !checking.found.kind; band++)
        checking.found = checking.check(sweep, checking.brief, band);
    return checking.found;
}

static flaw limit_broken_on_the_way(const strip_sweep *sweep, const sweep_brief *brief, size_t band) {
    (void)brief;
    const band_movement motion = band_motion(sweep, band);
    return motion.broken ? (flaw){FLAW_LIMIT, sweep->stations[band]->section.w, motion.point, motion.broken}
                         : (flaw){0};
}

flaw sweep_broken_limit(const strip_sweep *sweep, const local_limits *limits, vec3 near) {
    flaw found = {0};
    for (size_t i = 0; i < sweep->count && limits_any(limits); i++)
        for (int k = 0; k < sweep->layout.strips; k++) {
            const station *at = sweep->stations[i];
            const bare_piece piece = seam_piece(&at->seams[k]);
            const char *field = limits_broken_by(limits, &piece);
            const vec3 point = plane_point(&at->section.plane, piece.middle);
            if (field && (!found.kind || vec3_length(point - near) < vec3_length(found.point - near)))
                found = (flaw){FLAW_LIMIT, at->section.w, point, field};
        }
    if (found.kind || !limits_any(limits))
        return found;
    strip_sweep limited = *sweep;
    limited.layout.limits = *limits;
    return first_flaw((band_check){.sweep = &limited, .check = limit_broken_on_the_way});
}

static flaw broken_promise(const strip_sweep *sweep, const sweep_brief *brief, size_t band) {
    const station *start = sweep->stations[band];
    if (!start->measured || !(start->deviation.value <= brief->tolerance))
        return (flaw){FLAW_DEVIATION, .point = start->deviation.point};
    if (!(start->crease.value <= brief->crease))
        return (flaw){FLAW_CREASE, .point = start->crease.point};
    const band_movement motion = band_motion(sweep, band);
    if (!(motion.turn <= MAX_TURN) || (brief->max_step > 0 && motion.step > brief->max_step))
        return (flaw){FLAW_MOTION, .point = motion.point};
    return (flaw){0};
}

flaw sweep_broken_promise(const strip_sweep *sweep, const sweep_brief *brief) {
    const flaw found = first_flaw((band_check){.sweep = sweep, .brief = brief, .check = broken_promise});
    return found.kind ? found : sweep_broken_limit(sweep, &brief->limits, (vec3){0});
}
