#include "answer/paths.h"

#include "answer/piece.h"
#include "inspect.h"
#include "json/write.h"

#include <stdlib.h>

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
    const elastica_point *outline = in ? inspector_outline(in, &count) : NULL;
    if (!outline)
        return refuse_for_memory(w->problem);
    json_write_points(&w->out, ",\"input\":", outline, count);
    return writer_spend(w, count);
}

static bool write_path(writer *w, const drawing_path *path, const elastica_result *result) {
    buffer *out = &w->out;
    json_write_string(out, "{\"name\":", path->name);
    json_write_flag(out, ",\"closed\":", elastica_curve_closed(path->curve));
    json_write_number(out, ",\"max_deviation\":", result ? elastica_result_max_deviation(result) : NAN);

    inspector *in = w->options->inspect ? inspector_new(path->curve, &w->options->fit) : NULL;
    bool ok = !w->options->inspect || write_input(w, in);
    buffer_text(out, ",\"pieces\":[");
    for (size_t i = 0; ok && i < piece_count(result); i++) {
        const elastica_piece *piece = elastica_result_piece(result, i);
        buffer_text(out, i ? ",{" : "{");
        ok = write_piece_members(w, piece) && (!in || !w->options->samples || write_inspection(w, in, piece));
        buffer_char(out, '}');
    }
    buffer_text(out, "]}");
    inspector_free(in);
    return ok;
}

bool write_fit_members(writer *w, const fitted_drawing *fit) {
    const drawing *d = &fit->drawing;
    buffer *out = &w->out;
    json_write_string(out, ",\"units\":", d->millimetres ? "mm" : NULL);
    if (w->options->inspect)
        json_write_flag(out, ",\"y_down\":", d->y_down);
    json_write_number(out, ",\"max_deviation\":", fit->max_deviation);
    buffer_text(out, ",\"warnings\":[");
    for (size_t i = 0; i < d->warning_count; i++)
        json_write_string(out, i ? "," : "", d->warnings[i]);
    buffer_text(out, "],\"paths\":[");
    for (size_t i = 0; i < d->path_count; i++) {
        buffer_text(out, i ? "," : "");
        if (!write_path(w, &d->paths[i], fit->results[i]))
            return false;
    }
    buffer_char(out, ']');
    return true;
}
