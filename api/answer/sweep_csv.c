/* A row for each section, in the order of the motion, or for each of its points. */
#include "answer/piece.h"
#include "answer/sweep.h"
#include "text/number.h"

#include <math.h>

/* Columns are written twice by the same code: once as their names, and then as values. */
typedef struct {
    buffer *out;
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

static bool write_points(writer *w, const surface_result *r, size_t strip, size_t section) {
    const elastica_state *states = writer_sample(w, surface_piece(r, strip, section));
    for (size_t i = 0; states && i < w->options->samples; i++) {
        buffer_printf(&w->out, "%zu,%zu", strip, section);
        triple_cells(&(row_writer){&w->out, false}, "", "",
                     surface_place(&r->planes[section], states[i].point));
        buffer_text(&w->out, "\r\n");
    }
    return states;
}

bool write_sweep_csv(writer *w, const swept_surface *swept) {
    const surface_result *r = &swept->result;
    const elastica_blade blade = w->options->fit.blade;
    const bool points = w->options->csv == CSV_POINTS;
    buffer_text(&w->out, points ? "strip,section,x,y,z\r\n" : "strip,section");
    if (!points)
        section_cells(&(row_writer){&w->out, true}, blade, r->planes, r->pieces);
    for (size_t k = 0; k < r->strip_count; k++)
        for (size_t i = 0; i < r->section_count; i++) {
            if (!points) {
                buffer_printf(&w->out, "%zu,%zu", k, i);
                section_cells(&(row_writer){&w->out, false}, blade, &r->planes[i], surface_piece(r, k, i));
            } else if (!write_points(w, r, k, i)) {
                return false;
            }
        }
    return true;
}
