#include "answer/paths.h"
#include "export/export.h"
#include "routes/drawing_input.h"
#include "json/write.h"

#include <stdio.h>
#include <stdlib.h>

/* Says which path of several the problem is about. */
static bool name_path(problem *p, const drawing *d, size_t index) {
    if (d->path_count > 1) {
        buffer detail = {0};
        buffer_printf(&detail, "path %zu", index);
        if (d->paths[index].name)
            buffer_printf(&detail, " (\"%.80s\")", d->paths[index].name);
        buffer_printf(&detail, ": %s", p->detail);
        if (buffer_string(&detail))
            snprintf(p->detail, sizeof p->detail, "%s", detail.data);
        buffer_release(&detail);
    }
    return false;
}

static bool refuse_for_pieces(exchange *x) {
    return refuse(&x->problem, "too_large",
                  "the drawing needs more than %zu pieces; loosen the tolerance, or send it in parts",
                  x->options.fit.max_pieces);
}

/* False where the drawing must be given up. A path that only misses a promise sets the problem, if it is the
 * first, and lets the others go on. */
static bool fit_path(exchange *x, fitted_drawing *fit, size_t index) {
    elastica_options options;
    if (!exchange_time_left(x, &options))
        return false;
    if (x->totals.pieces >= options.max_pieces)
        return refuse_for_pieces(x);
    options.max_pieces -= x->totals.pieces;

    elastica_error error;
    elastica_status status =
        elastica_fit(fit->drawing.paths[index].curve, &options, &fit->results[index], &error);
    if (status == ELASTICA_TOO_LARGE && x->totals.pieces)
        return refuse_for_pieces(x);
    exchange_count(x, fit->results[index]);
    if (status == ELASTICA_OK)
        return true;

    bool missed = status == ELASTICA_TOLERANCE_NOT_MET || status == ELASTICA_LIMITS_NOT_MET ||
                  status == ELASTICA_NOT_CONVERGED;
    if (!missed || !x->problem.code) {
        exchange_refuse(x, &error);
        if (status != ELASTICA_TIMEOUT)
            name_path(&x->problem, &fit->drawing, index);
    }
    if (missed)
        json_write_count(&x->failed_paths, x->failed_paths.size ? "," : "", index);
    return missed;
}

static bool fit_drawing(exchange *x, fitted_drawing *fit) {
    const drawing *d = &fit->drawing;
    json_release(&x->document);
    x->work_started_ms = exchange_clock_ms();
    x->totals.paths = d->path_count;
    x->totals.warnings = d->warning_count;
    for (size_t i = 0; i < d->warning_count; i++)
        exchange_notify(x, API_WARNING, d->warnings[i]);

    fit->results = calloc(d->path_count + 1, sizeof(elastica_result *));
    if (!fit->results)
        return refuse_for_memory(&x->problem);
    for (size_t i = 0; i < d->path_count; i++) {
        if (!fit_path(x, fit, i))
            return false;
        /* A path with no attempt leaves the whole undefined. */
        double deviation = fit->results[i] ? elastica_result_max_deviation(fit->results[i]) : NAN;
        if (isnan(deviation) || deviation > fit->max_deviation)
            fit->max_deviation = deviation;
    }
    x->totals.max_deviation = fit->max_deviation;
    return true;
}

static bool write_answer(exchange *x, const fitted_drawing *fit) {
    static bool (*const writers[])(writer *, const fitted_drawing *) = {
        [FORMAT_JSON] = write_fit_members,
        [FORMAT_SVG] = export_svg,
        [FORMAT_DXF] = export_dxf,
        [FORMAT_CSV] = export_csv,
    };
    /* A file of pieces that miss their promise could be cut by mistake, so `best` is always JSON. */
    bool missed = x->problem.code;
    if (missed)
        x->options.format = FORMAT_JSON;
    exchange_begin_answer(x);
    bool written = writers[x->options.format](&x->writer, fit);
    x->has_best = missed && written;
    return written && !missed;
}

bool route_fit(exchange *x) {
    fitted_drawing fit = {0};
    bool ok = read_drawing(x, &fit.drawing) && fit_drawing(x, &fit) && write_answer(x, &fit);
    for (size_t i = 0; fit.results && i < fit.drawing.path_count; i++)
        elastica_result_free(fit.results[i]);
    free((void *)fit.results);
    drawing_release(&fit.drawing);
    return ok;
}
