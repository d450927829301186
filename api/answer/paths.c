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

static void write_numbers(buffer *out, const char *before, const double *values, size_t count) {
    buffer_text(out, before);
    for (size_t i = 0; i < count; i++)
        json_write_number(out, i ? "," : "[", values[i]);
    buffer_char(out, ']');
}

static bool write_inspection(writer *w, const inspector *in, const elastica_piece *piece) {
    size_t count = w->options->samples;
    if (!writer_spend(w, 3 * count))
        return false;
    double *values = malloc(count * sizeof *values);
    elastica_point *guess = malloc(count * sizeof *guess);
    bool ok = values && guess;
    if (ok) {
        for (size_t i = 0; i < count; i++)
            values[i] = w->states[i].angle;
        write_numbers(&w->out, ",\"inspect\":{\"angles\":", values, count);
        for (size_t i = 0; i < count; i++)
            values[i] = w->states[i].curvature;
        write_numbers(&w->out, ",\"curvatures\":", values, count);
        inspector_deviations(in, piece, w->states, count, values);
        write_numbers(&w->out, ",\"deviations\":", values, count);
        if (inspector_guess(in, piece, count, guess))
            json_write_points(&w->out, ",\"guess\":", guess, count);
        else
            buffer_text(&w->out, ",\"guess\":null");
        buffer_char(&w->out, '}');
    }
    free(values);
    free(guess);
    return ok || refuse_for_memory(w->problem);
}

static bool write_input(writer *w, inspector *in) {
    size_t count;
    const elastica_point *polyline = in ? inspector_polyline(in, &count) : NULL;
    if (!polyline)
        return refuse_for_memory(w->problem);
    json_write_points(&w->out, ",\"input\":", polyline, count);
    return writer_spend(w, count);
}

/* Each is left out where the path has none. So is the plane z = 0 of a table or a JSON curve. */
static void write_path_traits(buffer *out, const drawing_path *path, drawing_source source) {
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

static bool write_piece(writer *w, const void *context, size_t index) {
    const fitted_path *path = context;
    const elastica_piece piece = fitted_piece(path->fit, path->index, index);
    buffer_char(&w->out, '{');
    const bool inspects = path->inspector && w->options->samples;
    const bool ok =
        write_piece_members(w, &piece) && (!inspects || write_inspection(w, path->inspector, &piece));
    buffer_char(&w->out, '}');
    return ok;
}

static bool write_path(writer *w, const void *context, size_t index) {
    const fitted_drawing *fit = context;
    const drawing_path *path = &fit->drawing.paths[index];
    buffer *out = &w->out;
    json_write_string(out, "{\"name\":", path->name);
    write_path_traits(out, path, fit->drawing.source);
    json_write_flag(out, ",\"closed\":", elastica_curve_closed(path->curve));
    json_write_number(out, ",\"max_deviation\":", fitted_deviation(fit, index));

    elastica_options options = w->options->fit;
    options.tolerance = path_tolerance(path, options.tolerance);
    inspector *in = w->options->inspect ? inspector_new(path->curve, &options) : NULL;
    bool ok = !w->options->inspect || write_input(w, in);
    buffer_text(out, ",\"pieces\":[");
    const size_t count = piece_count(fit->results[index]);
    ok = ok && write_list(w, &(answer_list){count, count, &(fitted_path){fit, index, in}, write_piece});
    buffer_text(out, "]}");
    inspector_free(in);
    return ok;
}

static void write_marks(buffer *out, const drawing *source) {
    buffer_text(out, ",\"marks\":[");
    for (size_t i = 0; i < source->mark_count; i++) {
        json_write_string(out, i ? ",{\"kind\":" : "{\"kind\":", source->marks[i].healed ? "healed" : "gap");
        json_write_point(out, ",\"point\":", source->marks[i].point);
        buffer_char(out, '}');
    }
    buffer_char(out, ']');
}

bool write_fit_members(writer *w, const fitted_drawing *fit) {
    const drawing *d = &fit->drawing;
    buffer *out = &w->out;
    json_write_string(out, ",\"units\":", d->millimetres ? "mm" : NULL);
    if (w->options->inspect) {
        json_write_flag(out, ",\"y_down\":", d->y_down);
        write_marks(out, d);
    }
    json_write_number(out, ",\"max_deviation\":", fit->max_deviation);
    buffer_text(out, ",\"warnings\":[");
    for (size_t i = 0; i < d->warning_count; i++)
        json_write_string(out, i ? "," : "", d->warnings[i]);
    buffer_text(out, "],\"paths\":[");
    answer_list paths = {.count = d->path_count, .context = fit, .write_entry = write_path};
    for (size_t i = 0; i < d->path_count; i++)
        paths.pieces += piece_count(fit->results[i]);
    if (!write_list(w, &paths))
        return false;
    buffer_char(out, ']');
    return true;
}
