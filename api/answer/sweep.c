#include "answer/sweep.h"

#include "answer/list.h"
#include "answer/piece.h"
#include "json/write.h"

#include <stdlib.h>

/* The design is drawn from this many rows of as many points. */
enum { INPUT_LINES = 49 };

static void write_clamps(writer *w, const surface_plane *plane, const elastica_piece *piece) {
    for (int i = 0; i < 2; i++) {
        const space_pose pose = pose_in_space(plane, piece->blade.clamps[i]);
        json_write_triple(&w->out, i ? "},{\"point\":" : ",\"clamps\":[{\"point\":", pose.point);
        json_write_triple(&w->out, ",\"tangent\":", pose.tangent);
        json_write_triple(&w->out, ",\"normal\":", surface_normal(plane));
        if (w->options->fit.blade.stiffness > 0) {
            json_write_triple(&w->out, ",\"force\":", pose.force);
            json_write_triple(&w->out, ",\"moment\":", pose.moment);
        }
    }
    buffer_text(&w->out, "}]");
}

bool write_section(writer *w, const surface_plane *plane, const elastica_piece *piece) {
    json_write_triple(&w->out, "{\"plane\":{\"origin\":", plane->origin);
    json_write_triple(&w->out, ",\"x_axis\":", plane->x_axis);
    json_write_triple(&w->out, ",\"y_axis\":", plane->y_axis);
    buffer_text(&w->out, "},\"piece\":{");
    if (!write_piece_members(w, piece))
        return false;
    buffer_char(&w->out, '}');
    if (piece->blade.length > 0)
        write_clamps(w, plane, piece);
    buffer_char(&w->out, '}');
    return true;
}

bool write_surface_input(writer *w, const elastica_surface *surface) {
    if (!writer_spend(w, INPUT_LINES * INPUT_LINES))
        return false;
    surface_point *points = surface_sample(surface, INPUT_LINES);
    if (!points)
        return refuse_for_memory(w->problem);
    for (int i = 0; i < INPUT_LINES * INPUT_LINES; i++) {
        const char *before_row = i ? "],[" : ",\"input\":[[";
        json_write_triple(&w->out, i % INPUT_LINES ? "," : before_row, points[i]);
    }
    buffer_text(&w->out, "]]");
    free(points);
    return true;
}

/* The sections of all strips are one list, in which each strip's first opens it and its last closes it. */
static bool write_strip_section(writer *w, const void *context, size_t index) {
    const surface_result *r = context;
    const size_t section = index % r->section_count;
    if (section == 0)
        buffer_text(&w->out, "{\"sections\":[");
    if (!write_section(w, &r->planes[section], surface_piece(r, index / r->section_count, section)))
        return false;
    if (section + 1 == r->section_count)
        buffer_text(&w->out, "]}");
    return true;
}

bool write_sweep_members(writer *w, const swept_surface *swept) {
    const surface_result *r = &swept->result;
    buffer *out = &w->out;
    json_write_number(out, ",\"max_deviation\":", r->max_deviation);
    json_write_number(out, ",\"max_crease_deg\":", r->max_crease_deg);
    json_write_direction(out, ",\"direction\":", &r->direction);
    if (w->options->inspect && !write_surface_input(w, swept->surface))
        return false;
    const size_t count = r->strip_count * r->section_count;
    buffer_text(out, ",\"strips\":[");
    if (!write_list(w, &(answer_list){count, count, r, write_strip_section}))
        return false;
    buffer_char(out, ']');
    return true;
}
