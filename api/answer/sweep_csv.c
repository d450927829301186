/* A row for each section, in the order of the motion, or for each of its points. */
#include "answer/piece.h"
#include "answer/sweep.h"
#include "text/number.h"

#include <math.h>
#include <stdio.h>

/* Columns are written twice by the same code: once as their names, and then as values. */
typedef struct {
    byte_buffer *out;
    bool names;
} row_writer;

static void number_cell(const row_writer *row, const char *prefix, const char *name, double value) {
    buffer_char(row->out, ',');
    if (row->names)
        buffer_printf(row->out, "%s%s", prefix, name);
    else if (isfinite(value))
        write_number(row->out, value + 0.0);
}

static void text_cell(const row_writer *row, const char *name, const char *text) {
    buffer_printf(row->out, ",%s", row->names ? name : text);
}

static void triple_cells(const row_writer *row, const char *prefix, const char *name, surface_point p) {
    const double values[] = {p.x, p.y, p.z};
    for (int k = 0; k < 3; k++) {
        number_cell(row, prefix, name, values[k]);
        if (row->names)
            buffer_char(row->out, "xyz"[k]);
    }
}

static void pose_cells(const row_writer *row, const char *prefix, space_pose pose, bool with_loads) {
    triple_cells(row, prefix, "", pose.point);
    triple_cells(row, prefix, "tangent_", pose.tangent);
    if (with_loads) {
        triple_cells(row, prefix, "force_", pose.force);
        triple_cells(row, prefix, "moment_", pose.moment);
    }
}

static void section_cells(const row_writer *row, elastica_blade blade, const surface_plane *plane,
                          const elastica_piece *piece) {
    text_cell(row, "kind", kind_name(piece->kind));
    number_cell(row, "", "length", piece->length);
    number_cell(row, "", "max_curvature", piece->max_curvature);
    text_cell(row, "stable", piece->stable ? "true" : "false");
    triple_cells(row, "", "normal_", surface_normal(plane));
    pose_cells(row, "start_", pose_in_space(plane, (elastica_clamp){.state = piece->start}), false);
    pose_cells(row, "end_", pose_in_space(plane, (elastica_clamp){.state = piece->end}), false);
    if (piece->blade.length > 0) {
        pose_cells(row, "clamp1_", pose_in_space(plane, piece->blade.clamps[0]), blade.stiffness > 0);
        pose_cells(row, "clamp2_", pose_in_space(plane, piece->blade.clamps[1]), blade.stiffness > 0);
        number_cell(row, "", "blade_length", piece->blade.length);
        number_cell(row, "", "cut_from", piece->blade.cut[0]);
        number_cell(row, "", "cut_to", piece->blade.cut[1]);
        number_cell(row, "", "blade_max_curvature", piece->blade.max_curvature);
        text_cell(row, "blade_stable", piece->blade.stable ? "true" : "false");
    }
    buffer_text(row->out, "\r\n");
}

void write_section_header(answer_writer *writer, const char *owner, elastica_section first) {
    buffer_printf(&writer->out, "%s,section", owner);
    if (writer->options->csv == CSV_POINTS)
        buffer_text(&writer->out, ",x,y,z\r\n");
    else
        section_cells(&(row_writer){&writer->out, true}, writer->options->fit.blade, &first.plane,
                      first.piece);
}

bool write_section_rows(answer_writer *writer, const char *owner, size_t index, elastica_section section) {
    const row_writer row = {&writer->out, false};
    if (writer->options->csv != CSV_POINTS) {
        buffer_printf(&writer->out, "%s,%zu", owner, index);
        section_cells(&row, writer->options->fit.blade, &section.plane, section.piece);
        return true;
    }
    const elastica_state *states = writer_sample(writer, section.piece);
    for (size_t i = 0; states && i < writer->options->samples; i++) {
        buffer_printf(&writer->out, "%s,%zu", owner, index);
        triple_cells(&row, "", "", surface_place(&section.plane, states[i].point));
        buffer_text(&writer->out, "\r\n");
    }
    return states;
}

bool write_sweep_csv(answer_writer *writer, const swept_surface *swept) {
    const surface_result *result = &swept->result;
    write_section_header(writer, "strip", surface_section(result, 0, 0));
    for (size_t k = 0; k < result->strip_count; k++) {
        char strip[24];
        snprintf(strip, sizeof strip, "%zu", k);
        for (size_t i = 0; i < result->section_count; i++)
            if (!write_section_rows(writer, strip, i, surface_section(result, k, i)))
                return false;
    }
    return true;
}
