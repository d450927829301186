#include "answer/shop/sheet.h"

#include "answer/shop/box.h"
#include "answer/shop/frames.h"
#include "answer/shop/pictures.h"
#include "text/number.h"
#include "text/utf8.h"

static const char HEAD[] =
    "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
    "'unsafe-inline'\">\n"
    "<style>\n"
    "@page { margin: 14mm; @bottom-right { content: counter(page) ' / ' counter(pages); font: 9pt sans-serif "
    "} }\n"
    "body { font: 10pt/1.35 sans-serif; color: #000; background: #fff; max-width: 190mm; margin: 0 auto }\n"
    "@media screen { body { padding: 8mm } }\n"
    "h1 { font-size: 16pt; margin: 0 0 3mm; overflow-wrap: anywhere }\n"
    "dl { display: grid; grid-template-columns: auto 1fr; gap: .5mm 4mm; margin: 0 }\n"
    "dt { font-weight: bold } dd { margin: 0 }\n"
    "ul { border: 1.5pt solid; margin: 3mm 0; padding: 2mm 3mm 2mm 7mm; overflow-wrap: anywhere }\n"
    "figure { margin: 4mm 0; break-inside: avoid } figcaption, small { font-size: 8.5pt; font-weight: normal "
    "}\n"
    "svg { display: block; max-width: 100% } rect { fill: #f2f2f2; stroke: #000 }\n"
    "text { text-anchor: middle; dominant-baseline: central; font-weight: bold }\n"
    ".axis { font-size: 14px; font-weight: normal } .arrow { fill: #444 }\n"
    ".profile rect { stroke: #999 } polyline { fill: none; stroke: #000; stroke-width: 1.5 }\n"
    ".exit { stroke-width: 1; stroke-dasharray: 3 2 }\n"
    "table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 9pt }\n"
    "th, td { padding: 1mm 1.2mm; border-bottom: .5pt solid #999; text-align: left }\n"
    "td { white-space: nowrap } td:nth-child(3) { white-space: normal } tr { break-inside: avoid }\n"
    "thead th { border-bottom: 1pt solid; vertical-align: top }\n"
    ".tick { display: block; width: 3.5mm; height: 3.5mm; border: 1pt solid }\n"
    "</style>\n";

typedef struct {
    byte_buffer *out;
    const cut_design *cut;
    const request_options *options;
    elastica_box whole;
    const char *unit; /* with a space before it, or empty */
    double precision; /* lengths are rounded to its inverse, which is a power of ten */
} shop_sheet;

/* Any bytes as HTML text. */
static void write_text(byte_buffer *out, const char *text) {
    for (const char *end = text + strlen(text); text < end;) {
        const size_t size = utf8_size(text, (size_t)(end - text));
        if (size == 0 || (unsigned char)*text < ' ')
            buffer_text(out, size ? " " : "\xEF\xBF\xBD");
        else if (strchr("&<>\"'", *text))
            buffer_printf(out, "&#%d;", *text);
        else
            buffer_append(out, text, size);
        text += size ? size : 1;
    }
}

/* Writes each of some JSON strings or numbers, which have commas between them, as text between two tags. */
static void write_each(byte_buffer *out, const char *before, api_bytes values, const char *after) {
    for (const char *at = values.data; values.size && at < values.data + values.size; at++) {
        const char *start = at;
        cJSON *value =
            cJSON_ParseWithLengthOpts(start, (size_t)(values.data + values.size - start), &at, false);
        if (!value)
            return;
        buffer_text(out, before);
        if (cJSON_IsString(value))
            write_text(out, value->valuestring);
        else if (cJSON_IsNumber(value))
            buffer_append(out, start, (size_t)(at - start));
        buffer_text(out, after);
        cJSON_Delete(value);
    }
}

static void write_length(const shop_sheet *sheet, const char *before, double length) {
    buffer_text(sheet->out, before);
    write_number(sheet->out, round(length * sheet->precision) / sheet->precision);
}

static void write_sides(const shop_sheet *sheet, const char *before, const double sides[3]) {
    for (int i = 0; i < 3; i++)
        write_length(sheet, i ? " × " : before, sides[i]);
}

/* Rounded up, so that it is never understated. */
static void write_deviation(const shop_sheet *sheet, const char *before, double deviation) {
    const double precision = 10 * sheet->precision;
    buffer_text(sheet->out, before);
    write_number(sheet->out, ceil(deviation * precision) / precision);
}

static void write_time(byte_buffer *out, const char *before, double seconds) {
    const double whole = round(seconds);
    buffer_text(out, before);
    if (whole >= 3600)
        buffer_printf(out, "%.0f h ", floor(whole / 3600));
    if (whole >= 60)
        buffer_printf(out, "%.0f min ", floor(fmod(whole, 3600) / 60));
    buffer_printf(out, "%.0f s", fmod(whole, 60));
}

static double blade_of(const elastica_sweep *block) {
    return elastica_sweep_section(block, 0)->piece->blade.length;
}

static void write_foam(const shop_sheet *sheet) {
    const elastica_plan *plan = sheet->cut->plan;
    double volume = 0;
    for (size_t i = 0; i < plan->sweep_count; i++) {
        const double *sides = elastica_plan_sweep(plan, i)->box.size;
        volume += sides[0] * sides[1] * sides[2];
    }
    buffer_printf(sheet->out, "<dt>Foam<dd>%zu block%s, ", plan->sweep_count,
                  plan->sweep_count == 1 ? "" : "s");
    if (sheet->cut->millimetres)
        buffer_printf(sheet->out, "%.4g m³", volume / 1e9);
    else
        buffer_printf(sheet->out, "%.4g cubic units (%.4g m³ if they are mm)", volume, volume / 1e9);
    write_sides(sheet, " in all, sawn from stock of ", sheet->options->stock.max_size.at);
    buffer_printf(sheet->out, "%s\n", sheet->unit);
}

/* Each length once, the shortest first. */
static void write_blades(const shop_sheet *sheet) {
    const elastica_plan *plan = sheet->cut->plan;
    buffer_text(sheet->out, "<dt>Blades<dd>");
    double written = 0;
    for (size_t listed = 0; listed < plan->sweep_count;) {
        double next = INFINITY;
        size_t uses = 0;
        for (size_t i = 0; i < plan->sweep_count; i++) {
            const double length = blade_of(elastica_plan_sweep(plan, i));
            if (length > written && length <= next) {
                uses = length < next ? 1 : uses + 1;
                next = length;
            }
        }
        write_length(sheet, listed ? ", " : "", next);
        buffer_printf(sheet->out, "%s for %zu block%s", sheet->unit, uses, uses == 1 ? "" : "s");
        listed += uses;
        written = next;
    }
    buffer_printf(sheet->out, "; kerf %g%s\n", sheet->options->stock.kerf, sheet->unit);
}

static void write_total_time(const shop_sheet *sheet) {
    const cut_design *cut = sheet->cut;
    const double feed_rate = sheet->options->feed_rate;
    double travel = 0;
    for (size_t i = 0; i < cut->plan->sweep_count; i++)
        travel += path_travel(&cut->robot_paths[i]);
    if (feed_rate > 0) {
        write_time(sheet->out, "<dt>Time<dd>", travel / feed_rate);
        buffer_printf(sheet->out, " of cutting at %g%s a second, without setting up\n", feed_rate,
                      sheet->unit);
    } else {
        write_length(sheet, "<dt>Time<dd>the blade travels ", travel);
        buffer_printf(sheet->out, "%s in all; give feed_rate to see that as time\n", sheet->unit);
    }
}

static void write_totals(const shop_sheet *sheet) {
    const elastica_plan *plan = sheet->cut->plan;
    write_sides(sheet, "<dl><dt>Size<dd>", sheet->whole.size);
    buffer_printf(sheet->out, "%s, with the blocks together and not yet cut\n", sheet->unit);
    write_foam(sheet);
    write_blades(sheet);
    write_total_time(sheet);
    write_deviation(sheet, "<dt>Deviation<dd>at most ", plan->max_deviation + sheet->cut->drift);
    write_deviation(sheet, " from the design, and ", plan->max_seam_gap);
    buffer_printf(sheet->out, " between blocks; the tolerance is %g%s</dl>\n", sheet->options->fit.tolerance,
                  sheet->unit);
}

static void write_direction(byte_buffer *out, const char *before, point3 axis) {
    buffer_printf(out, "%s(%g, %g, %g)", before, round(1e4 * axis.x) / 1e4 + 0, round(1e4 * axis.y) / 1e4 + 0,
                  round(1e4 * axis.z) / 1e4 + 0);
}

static void write_plan(const shop_sheet *sheet) {
    byte_buffer *out = sheet->out;
    buffer_text(out, "<figure>");
    draw_plan(out, sheet->cut->plan);
    buffer_text(
        out,
        "<figcaption>The blocks from the waste side. An arrow is the way that the blade goes, and a black "
        "corner is over the origin of the block's robot frames.");
    write_direction(out, " In the design, x is ", sheet->whole.x_axis);
    write_direction(out, " and y is ", sheet->whole.y_axis);
    buffer_text(out, ".</figcaption></figure>\n");
}

static void write_row(const shop_sheet *sheet, size_t index) {
    const elastica_sweep *block = elastica_plan_sweep(sheet->cut->plan, index);
    const point3 corner = point_in_box(&sheet->whole, block->box.origin);
    const point3 motion = motion_in_box(block);
    const double travel = path_travel(&sheet->cut->robot_paths[index]);
    byte_buffer *out = sheet->out;
    char name[BLOCK_NAME_SIZE];
    name_block(index, name);
    buffer_printf(out, "<tr><th>%s", name);
    write_sides(sheet, "<td>", block->box.size);
    write_length(sheet, "<td>", corner.x);
    write_length(sheet, ", ", corner.y);
    write_length(sheet, ", ", corner.z);
    write_length(sheet, "<td>", blade_of(block));
    if (fabs(motion.x) > fabs(motion.y))
        buffer_text(out, motion.x > 0 ? "<td>→ +x" : "<td>← −x");
    else
        buffer_text(out, motion.y > 0 ? "<td>↑ +y" : "<td>↓ −y");
    write_deviation(sheet, "<td>", block->max_deviation + sheet->cut->drift);
    if (sheet->options->feed_rate > 0)
        write_time(out, "<td>", travel / sheet->options->feed_rate);
    else
        write_length(sheet, "<td>", travel);
    buffer_text(out, "<td>");
    draw_profile(out, block);
    buffer_text(out, "<td><span class=\"tick\"></span>\n");
}

static void write_table(const shop_sheet *sheet) {
    buffer_printf(
        sheet->out,
        "<table><thead><tr><th>Block<th>Size<br><small>x × y × height</small>"
        "<th>Place<br><small>of its origin</small><th>Blade<th>Way<th>Deviation<th>%s"
        "<th>Cut, along the arrow<br><small>solid: in, dashed: out</small><th>Done</thead>\n<tbody>",
        sheet->options->feed_rate > 0 ? "Time" : "Travel");
    for (size_t i = 0; i < sheet->cut->plan->sweep_count; i++)
        write_row(sheet, i);
    buffer_text(sheet->out, "</tbody></table>\n");
}

bool write_shop_sheet(answer_writer *writer, const cut_design *cut, api_bytes id, api_bytes warnings) {
    const shop_sheet sheet = {.out = &writer->out,
                              .cut = cut,
                              .options = writer->options,
                              .whole = box_around(cut->plan),
                              .unit = cut->millimetres ? " mm" : "",
                              .precision = pow(10, fmax(ceil(1 - log10(writer->options->fit.tolerance)), 0))};
    byte_buffer *out = sheet.out;
    buffer_text(out, HEAD);
    buffer_text(out, "<title>Shop sheet");
    write_each(out, ": ", id, "");
    buffer_text(out, "</title></head>\n<body><h1>Shop sheet");
    write_each(out, ": ", id, "");
    buffer_text(out, "</h1>\n");
    write_totals(&sheet);
    if (warnings.size) {
        buffer_text(out, "<ul>");
        write_each(out, "<li>", warnings, "\n");
        buffer_text(out, "</ul>\n");
    }
    write_plan(&sheet);
    write_table(&sheet);
    buffer_text(out, "</body></html>\n");
    return true;
}
