#include "answer/sweep.h"

#include "answer/list.h"
#include "answer/piece.h"
#include "json/write.h"

#include <stdlib.h>

/* The design is drawn from this many rows of as many points. */
enum { INPUT_LINES = 49 };

static void write_clamps(answer_writer *writer, const surface_plane *plane, const elastica_piece *piece) {
    for (int i = 0; i < 2; i++) {
        const space_pose pose = pose_in_space(plane, piece->blade.clamps[i]);
        json_write_triple(&writer->out, i ? "},{\"point\":" : ",\"clamps\":[{\"point\":", pose.point);
        json_write_triple(&writer->out, ",\"tangent\":", pose.tangent);
        json_write_triple(&writer->out, ",\"normal\":", surface_normal(plane));
        if (writer->options->fit.blade.stiffness > 0) {
            json_write_triple(&writer->out, ",\"force\":", pose.force);
            json_write_triple(&writer->out, ",\"moment\":", pose.moment);
        }
    }
    buffer_text(&writer->out, "}]");
}

bool write_section(answer_writer *writer, const surface_plane *plane, const elastica_piece *piece) {
    json_write_triple(&writer->out, "{\"plane\":{\"origin\":", plane->origin);
    json_write_triple(&writer->out, ",\"x_axis\":", plane->x_axis);
    json_write_triple(&writer->out, ",\"y_axis\":", plane->y_axis);
    buffer_text(&writer->out, "},\"piece\":{");
    if (!write_piece_members(writer, piece))
        return false;
    buffer_char(&writer->out, '}');
    if (piece->blade.length > 0)
        write_clamps(writer, plane, piece);
    buffer_char(&writer->out, '}');
    return true;
}

bool write_surface_input(answer_writer *writer, const elastica_surface *surface) {
    if (!writer_spend(writer, INPUT_LINES * INPUT_LINES))
        return false;
    surface_point *points = surface_sample(surface, INPUT_LINES);
    if (!points)
        return refuse_for_memory(writer->problem);
    for (int i = 0; i < INPUT_LINES * INPUT_LINES; i++) {
        const char *before_row = i ? "],[" : ",\"input\":[[";
        json_write_triple(&writer->out, i % INPUT_LINES ? "," : before_row, points[i]);
    }
    buffer_text(&writer->out, "]]");
    free(points);
    return true;
}

/* The sections of all strips are one list, in which each strip's first opens it and its last closes it. */
static bool write_strip_section(answer_writer *writer, const void *context, size_t index) {
    const surface_result *result = context;
    const size_t section = index % result->section_count;
    if (section == 0)
        buffer_text(&writer->out, "{\"sections\":[");
    if (!write_section(writer, &result->planes[section],
                       surface_piece(result, index / result->section_count, section)))
        return false;
    if (section + 1 == result->section_count)
        buffer_text(&writer->out, "]}");
    return true;
}

bool write_sweep_members(answer_writer *writer, const swept_surface *swept) {
    const surface_result *result = &swept->result;
    byte_buffer *out = &writer->out;
    json_write_number(out, ",\"max_deviation\":", result->max_deviation);
    json_write_number(out, ",\"max_crease_deg\":", result->max_crease_deg);
    json_write_direction(out, ",\"direction\":", &result->direction);
    if (writer->options->inspect && !write_surface_input(writer, swept->surface))
        return false;
    const size_t count = result->strip_count * result->section_count;
    buffer_text(out, ",\"strips\":[");
    if (!write_list(writer, &(answer_list){count, count, result, write_strip_section}))
        return false;
    buffer_char(out, ']');
    return true;
}
