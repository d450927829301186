#include "routes/drawing_output.h"

#include "answer/paths.h"
#include "export/export.h"

bool settle_output(exchange *x) {
    const api_request *request = x->request;
    request_options *options = &x->options;
    if (request->accept.size && request->route != API_ITEM && !options_given(options, "format"))
        options->format = format_accepted(request->accept, API_FIT);
    const option_rule rules[] = {
        {options->dxf == DXF_R12 && options->format != FORMAT_DXF, "dxf", "needs the format dxf"},
        {options->csv == CSV_POINTS && !options->samples, "samples", "must be 2 or more for a CSV of points"},
    };
    return exchange_check_format(x) && exchange_check_rules(x, rules, COUNT_OF(rules));
}

bool write_fitted_drawing(exchange *x, const fitted_drawing *fit) {
    static bool (*const writers[])(writer *, const fitted_drawing *) = {
        [FORMAT_JSON] = write_fit_members,
        [FORMAT_SVG] = export_svg,
        [FORMAT_DXF] = export_dxf,
        [FORMAT_CSV] = export_csv,
    };
    /* A file of pieces that miss their promise could be cut by mistake, so `best` is always JSON. */
    const bool missed = x->problem.code;
    if (missed)
        x->options.format = FORMAT_JSON;
    exchange_begin_answer(x);
    const bool written = writers[x->options.format](&x->writer, fit);
    x->has_best = missed && written;
    return written && !missed;
}
