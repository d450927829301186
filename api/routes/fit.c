/* /v1/fit: reads a drawing, fits its paths, and writes them in the format that was asked for. */
#include "routes/drawing_input.h"
#include "routes/drawing_output.h"
#include "sheet.h"
#include "json/write.h"

#include <stdio.h>
#include <stdlib.h>

/* Says which path of several the problem is about. */
static void name_path(problem_details *trouble, const flat_drawing *source, size_t index) {
    byte_buffer detail = {0};
    buffer_printf(&detail, "path %zu", index);
    if (source->paths[index].name)
        buffer_printf(&detail, " (\"%.80s\")", source->paths[index].name);
    buffer_printf(&detail, ": %s", trouble->detail);
    if (buffer_string(&detail))
        snprintf(trouble->detail, sizeof trouble->detail, "%s", detail.data);
    buffer_release(&detail);
}

static void refuse_drawing(api_exchange *exchange, const flat_drawing *source, const sheet_outcome *outcome) {
    const elastica_status status = outcome->error.status;
    const bool has_culprit = outcome->culprit < source->path_count;
    exchange_refuse(exchange, &outcome->error);
    if (source->path_count == 1)
        return;
    if (has_culprit)
        name_path(&exchange->problem, source, outcome->culprit);
    else if (status == ELASTICA_TIMEOUT)
        refuse(
            &exchange->problem, "timeout",
            "there was no answer within %g ms, when %zu of the %zu paths were fitted; raise timeout_ms, or "
            "ask for less",
            exchange->options.fit.timeout_ms, outcome->done, source->path_count);
    else if (status == ELASTICA_TOO_LARGE)
        refuse(&exchange->problem, "too_large",
               "the drawing needs more than %zu pieces; loosen the tolerance, or send it in parts",
               exchange->options.fit.max_pieces);
}

static void add_path(api_exchange *exchange, fitted_drawing *fit, const sheet_path *fitted, size_t index) {
    fit->results[index] = fitted->result;
    exchange_count(exchange, fitted->result);
    if (fitted->missed)
        json_write_count(&exchange->failed_paths, exchange->failed_paths.size ? "," : "", index);
}

/* False where there is nothing to write. Paths that only miss a promise set the problem. */
static bool fit_paths(api_exchange *exchange, fitted_drawing *fit) {
    const flat_drawing *source = &fit->drawing;
    fit->results = calloc(source->path_count + 1, sizeof(elastica_result *));
    sheet_path *paths = calloc(source->path_count + 1, sizeof *paths);
    if (!fit->results || !paths) {
        free(paths);
        return refuse_for_memory(&exchange->problem);
    }
    for (size_t i = 0; i < source->path_count; i++) {
        paths[i].curve = source->paths[i].curve;
        paths[i].tolerance = path_tolerance(&source->paths[i], exchange->options.fit.tolerance);
    }

    elastica_options options;
    sheet_outcome outcome = {.culprit = source->path_count, .error.status = ELASTICA_TIMEOUT};
    if (!exchange_time_left(exchange, &options) || sheet_fit(paths, source->path_count, &options, &outcome))
        refuse_drawing(exchange, source, &outcome);
    for (size_t i = 0; i < source->path_count; i++)
        add_path(exchange, fit, &paths[i], i);
    const bool has_answer = outcome.error.status == ELASTICA_OK || paths[outcome.culprit].missed;
    free(paths);
    return has_answer;
}

static bool fit_drawing(api_exchange *exchange, fitted_drawing *fit) {
    const flat_drawing *source = &fit->drawing;
    exchange_end_reading(exchange);
    exchange->totals.paths = source->path_count;
    exchange->totals.warnings = source->warning_count;
    for (size_t i = 0; i < source->warning_count; i++)
        exchange_notify(exchange, API_WARNING, source->warnings[i]);
    return fit_paths(exchange, fit) && review_fit(exchange, fit);
}

bool route_fit(api_exchange *exchange) {
    fitted_drawing fit = {0};
    bool ok = read_drawing(exchange, &fit.drawing) && fit_drawing(exchange, &fit) &&
              write_fitted_drawing(exchange, &fit);
    for (size_t i = 0; fit.results && i < fit.drawing.path_count; i++)
        elastica_result_free(fit.results[i]);
    free((void *)fit.results);
    drawing_release(&fit.drawing);
    return ok;
}
