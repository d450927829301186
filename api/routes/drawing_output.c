#include "routes/drawing_output.h"

#include "answer/paths.h"
#include "export/export.h"

bool settle_output(api_exchange *exchange) {
    const api_request *request = exchange->request;
    request_options *options = &exchange->options;
    if (request->accept.size && request->route != API_ITEM && !options_given(options, "format"))
        options->format = format_accepted(request->accept, API_FIT);
    const option_rule rules[] = {
        {options->dxf == DXF_R12 && options->format != FORMAT_DXF, "dxf", "needs the format dxf"},
        {options->csv == CSV_POINTS && !options->samples, "samples", "must be 2 or more for a CSV of points"},
    };
    return exchange_check_format(exchange) && exchange_check_rules(exchange, rules, COUNT_OF(rules));
}

bool write_fitted_drawing(api_exchange *exchange, const fitted_drawing *fit) {
    static bool (*const writers[])(answer_writer *, const fitted_drawing *) = {
        [FORMAT_JSON] = write_fit_members,
        [FORMAT_SVG] = export_svg,
        [FORMAT_DXF] = export_dxf,
        [FORMAT_CSV] = export_csv,
    };
    /* A file of pieces that miss their promise could be cut by mistake, so `best` is always JSON. */
    const bool missed = exchange->problem.code;
    if (missed)
        exchange->options.format = FORMAT_JSON;
    exchange_begin_answer(exchange);
    const bool written = writers[exchange->options.format](&exchange->writer, fit);
    exchange->has_best = missed && written;
    return written && !missed;
}
