/* A fitted drawing as an SVG file of lines, arcs and cubics. `overlay` adds the input and the joints. */
#include "export/export.h"
#include "export/names.h"
#include "export/placement.h"
#include "inspect.h"
#include "text/number.h"
#include "text/utf8.h"

#include <stdlib.h>

/* Shares of the page's longer side. */
#define MARGIN 0.02
#define STROKE 0.002

/* XML has no way to write most control characters, U+FFFE or U+FFFF. */
static void write_xml_text(byte_buffer *out, const char *text) {
    for (const char *end = text + strlen(text); text < end;) {
        size_t size = utf8_size(text, (size_t)(end - text));
        if (strchr("&<>\"\t\n\r", *text))
            buffer_printf(out, "&#%d;", *text);
        else if (!size || (unsigned char)*text < ' ' ||
                 (size == 3 && memcmp(text, "\xEF\xBF", 2) == 0 && (unsigned char)text[2] >= 0xBE))
            buffer_text(out, UTF8_REPLACEMENT);
        else
            buffer_append(out, text, size);
        text += size ? size : 1;
    }
}

static void put(byte_buffer *out, const char *before, double number) {
    buffer_text(out, before);
    write_number(out, number);
}

static void put_point(byte_buffer *out, const char *before, elastica_point p) {
    put(out, before, p.x);
    put(out, " ", p.y);
}

/* An arc command finds its centre from its chord, which is ill-conditioned near a half or whole turn. */
static void write_arc(byte_buffer *out, const elastica_piece *piece) {
    double curvature = piece->middle.curvature;
    double turn = curvature * piece->length;
    size_t parts = (size_t)ceil(fabs(turn) / (0.6 * M_PI));
    for (size_t i = 1; i <= parts; i++) {
        double half = turn * (double)i / (double)parts / 2;
        double chord = 2 * sin(half) / curvature;
        elastica_point to = {piece->start.point.x + chord * cos(piece->start.angle + half),
                             piece->start.point.y + chord * sin(piece->start.angle + half)};
        put_point(out, " A", (elastica_point){1 / fabs(curvature), 1 / fabs(curvature)});
        put_point(out, turn > 0 ? " 0 0 1 " : " 0 0 0 ", i == parts ? piece->end.point : to);
    }
}

static bool write_piece(answer_writer *writer, const elastica_piece *piece) {
    if (piece->kind == ELASTICA_LINE) {
        put_point(&writer->out, " L", piece->end.point);
        return true;
    }
    if (is_sound_arc(piece)) {
        write_arc(&writer->out, piece);
        return true;
    }
    size_t count = writer_cubics(writer, piece);
    for (size_t i = 1; i <= 3 * count; i++)
        put_point(&writer->out, i % 3 == 1 ? " C" : " ", writer->cubics[i]);
    return count > 0;
}

static bool write_path(answer_writer *writer, export_placement place, const fitted_drawing *fit, size_t index,
                       bool name_is_new) {
    const drawing_path *path = &fit->drawing.paths[index];
    byte_buffer *out = &writer->out;
    buffer_text(out, "<path");
    if (path->name) {
        /* An id must be unique, and several paths may have come from one layer or element. */
        buffer_text(out, name_is_new ? " id=\"" : " data-name=\"");
        write_xml_text(out, path->name);
        buffer_char(out, '"');
    }
    if (path->colour.rgb)
        buffer_printf(out, " stroke=\"#%06x\"", (unsigned)path->colour.rgb);
    for (size_t i = 0; i < piece_count(fit->results[index]); i++) {
        elastica_piece piece = place_piece(place, fit, index, i);
        if (i == 0)
            put_point(out, " d=\"M", piece.start.point);
        if (!write_piece(writer, &piece))
            return false;
    }
    buffer_text(out, elastica_curve_closed(path->curve) ? " Z\"/>\n" : "\"/>\n");
    return true;
}

static void begin_group(byte_buffer *out, const char *layer, double stroke) {
    buffer_text(out, "<g class=\"pieces\"");
    if (layer) {
        buffer_text(out, " inkscape:groupmode=\"layer\" inkscape:label=\"");
        write_xml_text(out, layer);
        buffer_char(out, '"');
    }
    put(out, " fill=\"none\" stroke=\"#000\" stroke-width=\"", stroke);
    buffer_text(out, "\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
}

static bool same_layer(const drawing_path *a, const drawing_path *b) {
    return a->layer && b->layer ? strcmp(a->layer, b->layer) == 0 : a->layer == b->layer;
}

static bool has_layers(const flat_drawing *source) {
    for (size_t i = 0; i < source->path_count; i++)
        if (source->paths[i].layer)
            return true;
    return false;
}

/* The order of the paths may be that of cutting, so a layer that comes back gets another group. */
static bool write_paths(answer_writer *writer, export_placement place, const fitted_drawing *fit,
                        double stroke) {
    const flat_drawing *drawing = &fit->drawing;
    const char **names = malloc(drawing->path_count * sizeof *names);
    for (size_t i = 0; names && i < drawing->path_count; i++)
        names[i] = drawing->paths[i].name;
    bool *first = names ? first_uses(names, drawing->path_count, strcmp) : NULL;
    bool ok = first;
    if (!ok)
        refuse_for_memory(writer->problem);

    for (size_t i = 0; ok && i < drawing->path_count; i++) {
        if (i == 0 || !same_layer(&drawing->paths[i - 1], &drawing->paths[i])) {
            buffer_text(&writer->out, i ? "</g>\n" : "");
            begin_group(&writer->out, drawing->paths[i].layer, stroke);
        }
        ok = write_path(writer, place, fit, i, first[i]);
    }
    buffer_text(&writer->out, "</g>\n");
    free((void *)names);
    free(first);
    return ok;
}

/* Also widens `extent` to hold the input. */
static bool write_input(answer_writer *writer, export_placement place, const flat_drawing *drawing,
                        placement_box *extent) {
    bool ok = true;
    for (size_t i = 0; ok && i < drawing->path_count; i++) {
        size_t count = 0;
        elastica_options options = writer->options->fit;
        options.tolerance = path_tolerance(&drawing->paths[i], options.tolerance);
        inspector *in = inspector_new(drawing->paths[i].curve, &options);
        const elastica_point *polyline = in ? inspector_polyline(in, &count) : NULL;
        ok = polyline ? writer_spend(writer, count) : refuse_for_memory(writer->problem);
        for (size_t j = 0; ok && polyline && j < count; j++) {
            put_point(&writer->out, j ? " " : "<polyline points=\"", place_point(place, polyline[j]));
            box_add(extent, place_point(place, polyline[j]));
        }
        buffer_text(&writer->out, "\"/>\n");
        inspector_free(in);
    }
    return ok;
}

static void write_joints(byte_buffer *out, export_placement place, const fitted_drawing *fit, double stroke) {
    buffer_text(out, "<g class=\"joints\" fill=\"#d9480f\">\n");
    for (size_t i = 0; i < fit->drawing.path_count; i++)
        for (size_t j = 0; j < piece_count(fit->results[i]); j++) {
            elastica_piece piece = place_piece(place, fit, i, j);
            if (piece.joint == ELASTICA_JOINT_NONE)
                continue;
            put(out, "<circle cx=\"", piece.end.point.x);
            put(out, "\" cy=\"", piece.end.point.y);
            put(out, "\" r=\"", 2.5 * stroke);
            buffer_text(out, piece.joint == ELASTICA_JOINT_CORNER ? "\" fill=\"#495057\"/>\n" : "\"/>\n");
        }
    buffer_text(out, "</g>\n");
}

/* Returns the width of a stroke. */
static double write_head(byte_buffer *out, const flat_drawing *drawing, placement_box extent) {
    double margin = MARGIN * fmax(extent.high.x - extent.low.x, extent.high.y - extent.low.y);
    placement_box page = drawing->has_page
                             ? (placement_box){drawing->page[0], drawing->page[1]}
                             : (placement_box){{extent.low.x - margin, extent.low.y - margin},
                                               {extent.high.x + margin, extent.high.y + margin}};
    elastica_point size = {page.high.x - page.low.x, page.high.y - page.low.y};

    buffer_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\"");
    if (has_layers(drawing))
        buffer_text(out, " xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\"");
    if (drawing->millimetres || drawing->has_page) {
        const char *unit = drawing->millimetres ? "mm\"" : "\"";
        put(out, " width=\"", size.x);
        buffer_text(out, unit);
        put(out, " height=\"", size.y);
        buffer_text(out, unit);
    }
    put_point(out, " viewBox=\"", page.low);
    put_point(out, " ", size);
    buffer_text(out, "\">\n");
    for (size_t i = 0; i < drawing->warning_count; i++) {
        buffer_text(out, i ? "\n" : "<desc>");
        write_xml_text(out, drawing->warnings[i]);
    }
    buffer_text(out, drawing->warning_count ? "</desc>\n" : "");
    return STROKE * fmax(size.x, size.y);
}

bool export_svg(answer_writer *writer, const fitted_drawing *fit) {
    export_placement place = placement_for(&fit->drawing, true);
    placement_box extent = fit->drawing.has_page ? EMPTY_BOX : placed_box(place, fit);
    bool overlay = writer->options->overlay;

    /* The page must hold the input too, so that is written first and the head put before it. */
    if (overlay && !write_input(writer, place, &fit->drawing, &extent))
        return false;
    byte_buffer head = {0};
    double stroke = write_head(&head, &fit->drawing, extent);
    if (overlay) {
        put(&head, "<g class=\"input\" fill=\"none\" stroke=\"#a5d8ff\" stroke-width=\"", 3 * stroke);
        buffer_text(&head, "\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n");
        buffer_text(&writer->out, "</g>\n");
    }
    buffer_replace_head(&writer->out, 0, &head);

    if (!write_paths(writer, place, fit, stroke))
        return false;
    if (overlay)
        write_joints(&writer->out, place, fit, stroke);
    buffer_text(&writer->out, "</svg>\n");
    return true;
}
