/* Both passes are rounds of shares. In the rough one a share is all that lies between two probes. In the
 * close one it is a band, whose measure depends on its neighbours, so the round starts again after a few
 * halvings. */
#include "surface/fit/subdivide.h"

#include "surface/fit/band.h"
#include "surface/measure/motion.h"
#include "surface/packing.h"

#include <stdlib.h>
#include <string.h>

/* Bounds the memory of a sweep's sections, to about 200 MB. */
static const size_t MOST_NODES = 2000000;

/* About what the benchmark's surfaces take for one share of each pass. */
static const double ROUGH_SHARE_MS = 1;
static const double CLOSE_SHARE_MS = 3;

typedef struct {
    size_t stations, nodes;
} sweep_size;

static bool is_too_large(sweep_size size, const strip_sweep *swept, const sweep_brief *asked) {
    return size.stations * swept->layout.strips > asked->max_pieces || size.nodes > MOST_NODES;
}

static sweep_size size_of(const strip_sweep *swept) {
    sweep_size size = {.stations = swept->count};
    for (size_t i = 0; i < swept->count; i++)
        size.nodes += swept->stations[i]->section.count;
    return size;
}

/* Mends a band, and counts the station that this adds. */
static elastica_status mend(strip_sweep *swept, const sweep_brief *asked, size_t band, verdict failure,
                            sweep_size *size, flaw *lasting) {
    const size_t count = swept->count;
    if (!band_mend(swept, asked, band, failure, lasting))
        return ELASTICA_NO_MEMORY;
    if (swept->count == count)
        return ELASTICA_OK;
    size->stations++;
    size->nodes += swept->stations[band + 1]->section.count;
    return is_too_large(*size, swept, asked) ? ELASTICA_TOO_LARGE : ELASTICA_OK;
}

/* ---- The rough pass ---- */

typedef struct {
    strip_sweep *sweep;
    const sweep_brief *brief;
    station **probes; /* the sweep's stations before the pass */
    size_t taken_to;  /* the index that the next share's first station now has */
    sweep_size size;  /* so far; a share that sees an earlier size only stops later */
    elastica_status status;
    flaw flaw;
} rough_pass;

static elastica_status subdivide_between(strip_sweep *part, const sweep_brief *asked, sweep_size size,
                                         flaw *lasting) {
    elastica_status status = ELASTICA_OK;
    for (size_t band = 0; band + 1 < part->count && !status && !lasting->kind;) {
        if (deadline_passed(asked->due))
            return ELASTICA_TIMEOUT;
        const verdict found = band_judge(part, asked, band, NULL);
        if (found.flaw.kind)
            status = mend(part, asked, band, found, &size, lasting);
        else
            band++;
    }
    return status;
}

/* Works on a sweep of two probes, which borrows the layout and the solver. */
static void work_roughly(const void *context, size_t index, share_bytes *bytes) {
    const rough_pass *pass = context;
    const int strips = pass->sweep->layout.strips;
    strip_sweep part = {
        .family = pass->sweep->family, .layout = pass->sweep->layout, .solver = pass->sweep->solver};
    for (size_t end = 0; end < 2 && !bytes->failed; end++) {
        station *copy = sweep_insert(&part, end);
        if (copy)
            memcpy(copy, pass->probes[index + end], station_size(strips));
        bytes->failed = !copy;
    }
    if (!bytes->failed) {
        flaw lasting = {0};
        const elastica_status status = subdivide_between(&part, pass->brief, pass->size, &lasting);
        bytes->failed = status == ELASTICA_NO_MEMORY;
        const size_t count = status ? 0 : part.count - 1;
        share_put(bytes, &status, sizeof status);
        flaw_put(bytes, lasting);
        share_put(bytes, &part.subdividing_work, sizeof part.subdividing_work);
        share_put(bytes, &count, sizeof count);
        for (size_t i = 0; i < count; i++)
            station_put(bytes, part.stations[i], strips);
    }
    part.layout.plan = NULL;
    part.solver = NULL;
    sweep_release(&part);
}

static bool take_rough_share(void *context, size_t index, share_bytes *bytes) {
    rough_pass *pass = context;
    strip_sweep *swept = pass->sweep;
    size_t work;
    size_t count;
    share_get(bytes, &pass->status, sizeof pass->status);
    pass->flaw = flaw_get(bytes);
    share_get(bytes, &work, sizeof work);
    share_get(bytes, &count, sizeof count);
    if (pass->status)
        return false;
    swept->subdividing_work += work;

    station *probe = pass->probes[index];
    const plane_section own = probe->section;
    station_get(bytes, probe, swept->layout.strips);
    probe->section = own;
    for (size_t i = 1; i < count; i++) {
        station *added = sweep_insert(swept, pass->taken_to + i);
        if (!added || !station_get(bytes, added, swept->layout.strips)) {
            pass->status = ELASTICA_NO_MEMORY;
            return false;
        }
        pass->size.stations++;
        pass->size.nodes += added->section.count;
    }
    pass->taken_to += count;
    if (count > 1 && is_too_large(pass->size, swept, pass->brief))
        pass->status = ELASTICA_TOO_LARGE;
    return !pass->status && !pass->flaw.kind;
}

elastica_status sweep_subdivide_roughly(strip_sweep *swept, const sweep_brief *asked, flaw *found) {
    const size_t bands = swept->count - 1;
    rough_pass pass = {.sweep = swept,
                       .brief = asked,
                       .probes = malloc(swept->count * sizeof(station *)),
                       .size = size_of(swept)};
    if (pass.probes)
        memcpy((void *)pass.probes, (void *)swept->stations, swept->count * sizeof(station *));
    if (!pass.probes || !run_shares(&(share_round){.count = bands,
                                                   .context = &pass,
                                                   .work = work_roughly,
                                                   .take = take_rough_share,
                                                   .expected_ms = ROUGH_SHARE_MS * (double)bands}))
        pass.status = ELASTICA_NO_MEMORY;
    free((void *)pass.probes);
    *found = pass.status ? (flaw){0} : pass.flaw;
    return pass.status;
}

/* ---- The close pass ---- */

/* A round ends at this many failed bands. Each end costs the other cores their share in progress, and each
 * failure more is halved in vain where the sweep is lost anyway. */
enum { MOST_FAILURES = 6 };

typedef struct {
    size_t band;
    verdict verdict;
} failed_band;

typedef struct {
    strip_sweep *sweep;
    const sweep_brief *brief;
    bool judges;       /* and notes the bands that fail; else it only measures */
    double known;      /* a distance that is reached somewhere, as every share of a round is told it */
    double most_known; /* the same, with what the round has found */
    size_t *bands;     /* of the round's shares */
    failed_band failures[MOST_FAILURES]; /* in their order */
    size_t failure_count;
    elastica_status status;
} close_pass;

/* What a share gives. */
typedef struct {
    bool late;
    bool for_good;
    double known, reached;
    located_extreme crease, deviation;
} band_measure;

/* Measuring writes to the band's station. That is undone, since this share may never be taken. */
static void work_closely(const void *context, size_t index, share_bytes *bytes) {
    const close_pass *pass = context;
    const size_t band = pass->bands[index];
    station *start = pass->sweep->stations[band];
    const band_measure before = {
        .reached = start->reached, .crease = start->crease, .deviation = start->deviation};
    deviation_gauge gauge = {.too_much = INFINITY, .known = pass->known};
    verdict found = {0};
    const bool late = deadline_passed(pass->brief->due);
    if (!late && pass->judges) {
        found = band_judge(pass->sweep, pass->brief, band, &gauge);
    } else if (!late) {
        band_deviation(pass->sweep, band, &gauge);
        start->crease = band_crease(pass->sweep, band).largest;
    }
    const band_measure measure = {late,           found.for_good, gauge.known,
                                  start->reached, start->crease,  start->deviation};
    share_put(bytes, &measure, sizeof measure);
    flaw_put(bytes, found.flaw);
    start->reached = before.reached;
    start->crease = before.crease;
    start->deviation = before.deviation;
}

static bool take_close_share(void *context, size_t index, share_bytes *bytes) {
    close_pass *pass = context;
    band_measure measure;
    share_get(bytes, &measure, sizeof measure);
    if (measure.late) {
        pass->status = ELASTICA_TIMEOUT;
        return false;
    }
    const verdict found = {flaw_get(bytes), measure.for_good};
    pass->most_known = greater(pass->most_known, measure.known);
    station *start = pass->sweep->stations[pass->bands[index]];
    start->reached = measure.reached;
    start->crease = measure.crease;
    start->deviation = measure.deviation;
    start->measured = !found.flaw.kind || found.for_good;
    if (found.flaw.kind)
        pass->failures[pass->failure_count++] = (failed_band){pass->bands[index], found};
    /* A place that fails again is followed down first, since it may doom the sweep. */
    const bool stubborn =
        found.flaw.kind && (start->mends || pass->sweep->stations[pass->bands[index] + 1]->mends);
    return pass->failure_count < MOST_FAILURES && !found.for_good && !stubborn;
}

/* One round over the bands that are not measured, up to the last failure that it has room for. */
static void measure_bands(close_pass *pass) {
    const strip_sweep *swept = pass->sweep;
    share_round round = {.context = pass,
                         .work = work_closely,
                         .take = take_close_share,
                         .portable = true,
                         .noun = "sections"};
    pass->bands = malloc(swept->count * sizeof *pass->bands);
    for (size_t band = 0; pass->bands && band + 1 < swept->count; band++)
        if (!swept->stations[band]->measured)
            pass->bands[round.count++] = band;
    round.expected_ms = CLOSE_SHARE_MS * (double)round.count;
    pass->failure_count = 0;
    pass->most_known = pass->known;
    if (!pass->bands || !run_shares(&round))
        pass->status = ELASTICA_NO_MEMORY;
    pass->known = pass->most_known;
    free(pass->bands);
}

/* Bands were bounded only as tightly as the largest distance so far asked, and the band that had it may have
 * been split since. */
static bool forget_loose_bounds(close_pass *pass) {
    const strip_sweep *swept = pass->sweep;
    double reached = 0;
    for (size_t band = 0; band + 1 < swept->count; band++)
        reached = greater(reached, swept->stations[band]->reached);
    if (reached >= 0.99 * pass->known)
        return false;
    pass->known = reached;
    for (size_t band = 0; band + 1 < swept->count; band++)
        swept->stations[band]->measured = swept->stations[band]->deviation.value <= 1.03 * reached;
    return true;
}

/* Last first, since a new station moves the bands after it. */
static void mend_failures(close_pass *pass, sweep_size *size, flaw *lasting) {
    for (size_t i = pass->failure_count; i-- > 0 && !pass->status && !lasting->kind;) {
        const failed_band failed = pass->failures[i];
        pass->status = mend(pass->sweep, pass->brief, failed.band, failed.verdict, size, lasting);
        if (!pass->status && !lasting->kind)
            pass->sweep->stations[failed.band + 1]->mends = true;
    }
}

elastica_status sweep_subdivide_closely(strip_sweep *swept, const sweep_brief *asked, flaw *found) {
    close_pass pass = {
        .sweep = swept, .brief = asked, .judges = true, .known = sweep_deviation_halfway(swept)};
    sweep_size size = size_of(swept);
    *found = (flaw){0};
    while (!pass.status && !found->kind) {
        measure_bands(&pass);
        if (pass.status)
            break;
        if (!pass.failure_count && !forget_loose_bounds(&pass))
            break;
        mend_failures(&pass, &size, found);
    }
    if (pass.status)
        *found = (flaw){0};
    return pass.status;
}

double sweep_deviation_halfway(const strip_sweep *swept) {
    double most = 0;
    for (size_t band = 0; band + 1 < swept->count; band++) {
        const double kept = swept->stations[band]->halfway;
        most = greater(most, kept > 0 ? kept : band_deviation_halfway(swept, band).value);
    }
    return most;
}

elastica_status sweep_measure(strip_sweep *swept, const sweep_brief *asked) {
    close_pass pass = {.sweep = swept, .brief = asked, .known = sweep_deviation_halfway(swept)};
    measure_bands(&pass);
    return pass.status;
}
