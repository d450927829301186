#include "answer/paths.h"

#include "answer/list.h"
#include "answer/piece.h"
#include "answer/space.h"
#include "formats/common/plane.h"
#include "inspect.h"
#include "json/write.h"

#include <stdlib.h>

double fitted_deviation(const fitted_drawing *fit, size_t path) {
    const elastica_result *result = fit->results[path];
    return result ? path_deviation(&fit->drawing.paths[path], elastica_result_max_deviation(result)) : NAN;
}

elastica_piece fitted_piece(const fitted_drawing *fit, size_t path, size_t index) {
    elastica_piece piece = *elastica_result_piece(fit->results[path], index);
    piece.residuals.max_deviation = path_deviation(&fit->drawing.paths[path], piece.residuals.max_deviation);
    return piece;
}

static void write_numbers(byte_buffer *out, const char *before, const double *values, size_t count) {
    buffer_text(out, before);
    for (size_t i = 0; i < count; i++)
        json_write_number(out, i ? "," : "[", values[i]);
    buffer_char(out, ']');
}

static bool write_inspection(answer_writer *writer, const inspector *in, const elastica_piece *piece) {
    size_t count = writer->options->samples;
    if (!writer_spend(writer, 3 * count))
        return false;
    double *values = malloc(count * sizeof *values);
    elastica_point *guess = malloc(count * sizeof *guess);
    bool ok = values && guess;
    if (ok) {
        for (size_t i = 0; i < count; i++)
            values[i] = writer->states[i].angle;
        write_numbers(&writer->out, ",\"inspect\":{\"angles\":", values, count);
        for (size_t i = 0; i < count; i++)
            values[i] = writer->states[i].curvature;
        write_numbers(&writer->out, ",\"curvatures\":", values, count);
        inspector_deviations(in, piece, writer->states, count, values);
        write_numbers(&writer->out, ",\"deviations\":", values, count);
        if (inspector_guess(in, piece, count, guess))
            json_write_points(&writer->out, ",\"guess\":", guess, count);
        else
            buffer_text(&writer->out, ",\"guess\":null");
        buffer_char(&writer->out, '}');
    }
    free(values);
    free(guess);
    return ok || refuse_for_memory(writer->problem);
}

static bool write_input(answer_writer *writer, inspector *in) {
    size_t count;
    const elastica_point *polyline = in ? inspector_polyline(in, &count) : NULL;
    if (!polyline)
        return refuse_for_memory(writer->problem);
    json_write_points(&writer->out, ",\"input\":", polyline, count);
    return writer_spend(writer, count);
}

/* Each is left out where the path has none. So is the plane z = 0 of a table or a JSON curve. */
static void write_path_traits(byte_buffer *out, const drawing_path *path, drawing_source source) {
    if (path->layer)
        json_write_string(out, ",\"layer\":", path->layer);
    if (path->colour.given)
        buffer_printf(out, ",\"colour\":\"#%06x\"", (unsigned)path->colour.rgb);
    if ((source == SOURCE_JSON || source == SOURCE_TABLE) && plane_is_ground(&path->plane))
        return;
    json_write_triple(out, ",\"plane\":{\"origin\":", path->plane.origin);
    json_write_triple(out, ",\"x_axis\":", path->plane.x_axis);
    json_write_triple(out, ",\"y_axis\":", path->plane.y_axis);
    buffer_char(out, '}');
}

typedef struct {
    const fitted_drawing *fit;
    size_t index;
    const inspector *inspector; /* NULL unless `inspect` is asked for */
} fitted_path;

static bool write_piece(answer_writer *writer, const void *context, size_t index) {
    const fitted_path *path = context;
    const elastica_piece piece = fitted_piece(path->fit, path->index, index);
    buffer_char(&writer->out, '{');
    const bool inspects = path->inspector && writer->options->samples;
    const bool ok = write_piece_members(writer, &piece) &&
                    (!inspects || write_inspection(writer, path->inspector, &piece));
    buffer_char(&writer->out, '}');
    return ok;
}

static bool write_path(answer_writer *writer, const void *context, size_t index) {
    const fitted_drawing *fit = context;
    const drawing_path *path = &fit->drawing.paths[index];
    byte_buffer *out = &writer->out;
    json_write_string(out, "{\"name\":", path->name);
    write_path_traits(out, path, fit->drawing.source);
    json_write_flag(out, ",\"closed\":", elastica_curve_closed(path->curve));
    json_write_number(out, ",\"max_deviation\":", fitted_deviation(fit, index));

    elastica_options options = writer->options->fit;
    options.tolerance = path_tolerance(path, options.tolerance);
    inspector *in = writer->options->inspect ? inspector_new(path->curve, &options) : NULL;
    bool ok = !writer->options->inspect || write_input(writer, in);
    buffer_text(out, ",\"pieces\":[");
    const size_t count = piece_count(fit->results[index]);
    ok = ok && write_list(writer, &(answer_list){count, count, &(fitted_path){fit, index, in}, write_piece});
    buffer_text(out, "]}");
    inspector_free(in);
    return ok;
}

static void write_marks(byte_buffer *out, const flat_drawing *source) {
    buffer_text(out, ",\"marks\":[");
    for (size_t i = 0; i < source->mark_count; i++) {
        json_write_string(out, i ? ",{\"kind\":" : "{\"kind\":", source->marks[i].healed ? "healed" : "gap");
        json_write_point(out, ",\"point\":", source->marks[i].point);
        buffer_char(out, '}');
    }
    buffer_char(out, ']');
}

bool write_fit_members(answer_writer *writer, const fitted_drawing *fit) {
    const flat_drawing *drawing = &fit->drawing;
    byte_buffer *out = &writer->out;
    json_write_string(out, ",\"units\":", drawing->millimetres ? "mm" : NULL);
    if (writer->options->inspect) {
        json_write_flag(out, ",\"y_down\":", drawing->y_down);
        write_marks(out, drawing);
    }
    json_write_number(out, ",\"max_deviation\":", fit->max_deviation);
    buffer_text(out, ",\"warnings\":[");
    for (size_t i = 0; i < drawing->warning_count; i++)
        json_write_string(out, i ? "," : "", drawing->warnings[i]);
    buffer_text(out, "],\"paths\":[");
    answer_list paths = {.count = drawing->path_count, .context = fit, .write_entry = write_path};
    for (size_t i = 0; i < drawing->path_count; i++)
        paths.pieces += piece_count(fit->results[i]);
    if (!write_list(writer, &paths))
        return false;
    buffer_char(out, ']');
    return true;
}
