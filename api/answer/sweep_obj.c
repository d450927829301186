/* A Wavefront OBJ mesh with a group for each strip. Neighbours share the vertices of their seam. */
#include "answer/sweep.h"
#include "text/number.h"

#include <math.h>
#include <stdlib.h>

/* Shares of the tolerance by which a chord may leave its piece, and a triangle its twisted quadrilateral. */
static const double MOST_SAG = 0.1;
static const double MOST_TWIST = 0.2;

static double twist_at(const surface_plane *first, elastica_state a, const surface_plane *second,
                       elastica_state b) {
    const surface_point p = pose_in_space(first, (elastica_clamp){.state = a}).tangent;
    const surface_point q = pose_in_space(second, (elastica_clamp){.state = b}).tangent;
    return hypot(hypot(p.x - q.x, p.y - q.y), p.z - q.z);
}

/* A chord of length h sags by κ·h²/8. Where it turns by φ to the next section, a diagonal is h·φ/4 off. */
double chords_for_mesh(elastica_section before, elastica_section section, double tolerance) {
    const elastica_piece *piece = section.piece;
    const double twist = fmax(fmax(twist_at(&before.plane, before.piece->start, &section.plane, piece->start),
                                   twist_at(&before.plane, before.piece->end, &section.plane, piece->end)),
                              twist_at(&before.plane, before.piece->middle, &section.plane, piece->middle));
    return piece->length * fmax(sqrt(piece->max_curvature / tolerance / (8 * MOST_SAG)),
                                twist / (4 * MOST_TWIST * tolerance));
}

void write_obj_vertex(byte_buffer *out, surface_point point) {
    const double values[] = {point.x, point.y, point.z};
    for (int k = 0; k < 3; k++) {
        buffer_text(out, k ? " " : "v ");
        write_number(out, values[k] + 0.0);
    }
    buffer_char(out, '\n');
}

static size_t points_across(const answer_writer *writer, const surface_result *result, size_t strip) {
    if (options_given(writer->options, "samples"))
        return writer->options->samples;
    double chords = 1;
    for (size_t i = 0; i < result->section_count; i++)
        chords =
            fmax(chords, chords_for_mesh(surface_section(result, strip, i ? i - 1 : 0),
                                         surface_section(result, strip, i), writer->options->fit.tolerance));
    return (size_t)fmin(ceil(chords), 1e9) + 1;
}

/* The vertices of a strip are numbered section by section, without those of a seam that it starts from. */
typedef struct {
    size_t first, skipped, across;
} vertex_numbering;

static size_t vertex(const vertex_numbering *before, const vertex_numbering *own, size_t section,
                     size_t column) {
    if (column < own->skipped) { /* on the seam, which is the last column of the strip before */
        own = before;
        column = before->across - 1;
    }
    return own->first + section * (own->across - own->skipped) + column - own->skipped;
}

static bool write_vertices(answer_writer *writer, const surface_result *result, size_t strip,
                           const vertex_numbering *numbering) {
    if (!writer_spend(writer, numbering->across * result->section_count))
        return false;
    elastica_state *states = malloc(numbering->across * sizeof *states);
    if (!states)
        return refuse_for_memory(writer->problem);
    for (size_t i = 0; i < result->section_count; i++) {
        elastica_piece_sample(surface_piece(result, strip, i), numbering->across, states);
        for (size_t j = numbering->skipped; j < numbering->across; j++)
            write_obj_vertex(&writer->out, surface_place(&result->planes[i], states[j].point));
    }
    free(states);
    return true;
}

static void write_faces(byte_buffer *out, size_t sections, const vertex_numbering *before,
                        const vertex_numbering *own) {
    for (size_t i = 0; i + 1 < sections; i++)
        for (size_t j = 0; j + 1 < own->across; j++) {
            for (size_t corner = 0; corner < 4; corner++) {
                buffer_text(out, corner ? " " : "f ");
                const size_t section = corner == 1 || corner == 2 ? i + 1 : i;
                write_count(out, vertex(before, own, section, j + corner / 2));
            }
            buffer_char(out, '\n');
        }
}

bool write_sweep_obj(answer_writer *writer, const swept_surface *swept) {
    const surface_result *result = &swept->result;
    buffer_text(&writer->out, "o sweep\n");
    vertex_numbering before = {.first = 1};
    for (size_t k = 0; k < result->strip_count; k++) {
        const vertex_numbering own = {.first = before.first +
                                               result->section_count * (before.across - before.skipped),
                                      .skipped = k > 0 ? 1 : 0,
                                      .across = points_across(writer, result, k)};
        if (!write_vertices(writer, result, k, &own))
            return false;
        buffer_printf(&writer->out, "g strip_%zu\n", k);
        write_faces(&writer->out, result->section_count, &before, &own);
        before = own;
    }
    return true;
}
