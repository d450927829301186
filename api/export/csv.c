/* A fitted drawing as a table, with a row for each piece or for each of its points. */
#include "answer/piece.h"
#include "export/export.h"
#include "export/placement.h"
#include "text/number.h"

typedef struct {
    const char *name;
    size_t offset;
} column;

#define COLUMN(name, member)                                                                                 \
    { name, offsetof(elastica_piece, member) }
// NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot stand in parentheses
#define STATE_COLUMNS(prefix, state)                                                                         \
    COLUMN(prefix "_x", state.point.x), COLUMN(prefix "_y", state.point.y),                                  \
        COLUMN(prefix "_angle", state.angle), COLUMN(prefix "_curvature", state.curvature)
// NOLINTEND(bugprone-macro-parentheses)

static const column piece_columns[] = {
    COLUMN("length", length),
    STATE_COLUMNS("start", start),
    STATE_COLUMNS("end", end),
    COLUMN("force_1", force.x),
    COLUMN("force_2", force.y),
    COLUMN("k", params.k),
    COLUMN("s0", params.s0),
    COLUMN("ell", params.ell),
    COLUMN("scale", params.scale),
    COLUMN("phi", params.phi),
    COLUMN("x0", params.x0),
    COLUMN("y0", params.y0),
    COLUMN("span_from", span[0]),
    COLUMN("span_to", span[1]),
    COLUMN("max_deviation", residuals.max_deviation),
    COLUMN("max_curvature", max_curvature),
    COLUMN("bending_energy", bending_energy),
};

/* The last LOAD_COLUMNS need a stiffness. */
enum { LOAD_COLUMNS = 6 };
static const column blade_columns[] = {
    COLUMN("blade_length", blade.length),
    COLUMN("cut_from", blade.cut[0]),
    COLUMN("cut_to", blade.cut[1]),
    STATE_COLUMNS("clamp1", blade.clamps[0].state),
    STATE_COLUMNS("clamp2", blade.clamps[1].state),
    COLUMN("clamp1_force_x", blade.clamps[0].force.x),
    COLUMN("clamp1_force_y", blade.clamps[0].force.y),
    COLUMN("clamp1_moment", blade.clamps[0].moment),
    COLUMN("clamp2_force_x", blade.clamps[1].force.x),
    COLUMN("clamp2_force_y", blade.clamps[1].force.y),
    COLUMN("clamp2_moment", blade.clamps[1].moment),
};

static size_t blade_column_count(elastica_blade blade) {
    return blade.stiffness > 0 ? COUNT_OF(blade_columns)
           : blade.length > 0  ? COUNT_OF(blade_columns) - LOAD_COLUMNS
                               : 0;
}

/* A spreadsheet runs a cell that starts like a formula, quoted or not; an apostrophe keeps it text. Where
 * the list separator is a semicolon or a tab, a cell can also start after one of those, or a line end. */
static void write_text(byte_buffer *out, const char *text) {
    buffer_text(out, text ? ",\"" : ",");
    bool starts_cell = true;
    for (const char *c = text; c && *c; c++) {
        if (starts_cell && strchr(c == text ? "=+-@\t\r" : "=+-@", *c))
            buffer_char(out, '\'');
        starts_cell = strchr(";\t\r\n", *c) || (starts_cell && (*c == ' ' || *c == '"'));
        if (*c == '"')
            buffer_char(out, '"');
        buffer_char(out, *c);
    }
    buffer_text(out, text ? "\"" : "");
}

static void write_cell(byte_buffer *out, double value) {
    buffer_char(out, ',');
    if (isfinite(value))
        write_number(out, value);
}

static void write_names(byte_buffer *out, const column *columns, size_t count) {
    for (size_t i = 0; i < count; i++)
        buffer_printf(out, ",%s", columns[i].name);
}

static void write_cells(byte_buffer *out, const column *columns, size_t count, const elastica_piece *piece) {
    for (size_t i = 0; i < count; i++) {
        double value;
        memcpy(&value, (const char *)piece + columns[i].offset, sizeof value);
        write_cell(out, value);
    }
}

static void write_header(byte_buffer *out, const request_options *options) {
    size_t blade_count = blade_column_count(options->fit.blade);
    buffer_text(out, "path,name,piece");
    if (options->csv == CSV_POINTS) {
        buffer_text(out, ",x,y,angle,curvature\r\n");
        return;
    }
    buffer_text(out, ",kind,joint");
    write_names(out, piece_columns, COUNT_OF(piece_columns));
    buffer_text(out, ",inflections,stable");
    write_names(out, blade_columns, blade_count);
    buffer_text(out, blade_count ? ",blade_stable\r\n" : "\r\n");
}

static void write_piece_row(answer_writer *writer, api_bytes first_cells, const elastica_piece *piece) {
    byte_buffer *out = &writer->out;
    size_t blade_count = blade_column_count(writer->options->fit.blade);
    buffer_append(out, first_cells.data, first_cells.size);
    buffer_printf(out, ",%s,%s", kind_name(piece->kind), piece->joint ? joint_name(piece->joint) : "");
    write_cells(out, piece_columns, COUNT_OF(piece_columns), piece);
    buffer_printf(out, ",%d,%s", piece->inflections, piece->stable ? "true" : "false");
    write_cells(out, blade_columns, blade_count, piece);
    if (blade_count)
        buffer_text(out, piece->blade.stable ? ",true" : ",false");
    buffer_text(out, "\r\n");
}

static bool write_point_rows(answer_writer *writer, api_bytes first_cells, const elastica_piece *piece) {
    const elastica_state *states = writer_sample(writer, piece);
    for (size_t i = 0; states && i < writer->options->samples; i++) {
        buffer_append(&writer->out, first_cells.data, first_cells.size);
        write_cell(&writer->out, states[i].point.x);
        write_cell(&writer->out, states[i].point.y);
        write_cell(&writer->out, states[i].angle);
        write_cell(&writer->out, states[i].curvature);
        buffer_text(&writer->out, "\r\n");
    }
    return states;
}

bool export_csv(answer_writer *writer, const fitted_drawing *fit) {
    export_placement place = placement_for(&fit->drawing, false);
    write_header(&writer->out, writer->options);
    byte_buffer cells = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < fit->drawing.path_count; i++)
        for (size_t j = 0; ok && j < piece_count(fit->results[i]); j++) {
            cells.size = 0;
            write_count(&cells, i);
            write_text(&cells, fit->drawing.paths[i].name);
            buffer_printf(&cells, ",%zu", j);
            if (cells.failed)
                writer->out.failed = true;

            elastica_piece piece = place_piece(place, fit, i, j);
            if (writer->options->csv == CSV_POINTS)
                ok = write_point_rows(writer, (api_bytes){cells.data, cells.size}, &piece);
            else
                write_piece_row(writer, (api_bytes){cells.data, cells.size}, &piece);
        }
    buffer_release(&cells);
    return ok;
}
