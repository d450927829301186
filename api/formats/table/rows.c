#include "formats/table/rows.h"

#include "formats/common/scan.h"
#include "formats/table/notes.h"

#define NUMBERS_ABOVE "Skipped # {line|lines} with numbers above the table."

typedef struct {
    file_reader *r;
    const table_layout *layout;
    point_rows *rows;
    bool after_blank; /* since the last point */
    uint64_t ignored; /* a bit for each column that was counted as such */
} row_collector;

static bool refuse_row(file_reader *reader, api_bytes line) {
    line = text_trim(line);
    return reader_invalid(
        reader, "The row \"%.*s\" needs a number for x and one for y. Correct or remove it.", EXCERPT(line));
}

static bool has_role(const table_layout *layout, int column) {
    for (column_role role = 0; role < COLUMN_ROLES; role++)
        if (layout->columns[role] == column)
            return true;
    return false;
}

/* A stray number may be half of a coordinate, as when a decimal comma splits it. */
static bool check_other_cells(row_collector *collector, const table_row *row, point_row *point) {
    const table_layout *layout = collector->layout;
    for (int i = 0; i < row->width; i++) {
        if (has_role(layout, i) || row->cells[i].size == 0)
            continue;
        bool explained = i < layout->header_width;
        if (!explained && table_is_like_number(row->cells[i]))
            return reader_invalid(collector->r,
                                  "The row has a number too many, \"%.*s\" in column %d. Decimal commas need "
                                  "semicolons or tabs between the columns.",
                                  EXCERPT(row->cells[i]), i + 1);
        if (!point->label.size && !table_is_like_number(row->cells[i]))
            point->label = row->cells[i];
        if (!(collector->ignored >> i & 1))
            reader_warn(collector->r,
                        "Ignored # {column that is no coordinate|columns that are no coordinates}.", NULL);
        collector->ignored |= UINT64_C(1) << i;
    }
    return true;
}

static bool add_point(row_collector *collector, const table_row *row) {
    point_row point = {
        .label = text_of(""), .line = collector->r->line, .after_blank = collector->after_blank};
    collector->after_blank = false;
    for (column_role role = 0; role < COLUMN_ROLES; role++)
        point.cells[role] = table_cell(row, collector->layout->columns[role]);
    if (!collector->layout->header_line && collector->layout->columns[COLUMN_Z] >= 0 &&
        !point.cells[COLUMN_Z].size)
        return reader_invalid(collector->r, "The row has two numbers where others have three.");
    if (point.cells[COLUMN_Z].size && !table_is_number(point.cells[COLUMN_Z]))
        return reader_invalid(collector->r, "The row's z, \"%.*s\", is no number.",
                              EXCERPT(point.cells[COLUMN_Z]));
    return check_other_cells(collector, row, &point) && reader_spend_points(collector->r, 1) &&
           list_push(collector->r, collector->rows, point);
}

static bool is_whole_number(api_bytes cell) {
    while (is_digit(scan_peek(cell)))
        scan_take(&cell, 1);
    return cell.size == 0;
}

typedef enum { HEADING_TITLE, HEADING_DOUBTFUL, HEADING_BROKEN_POINT } heading_kind;

/* "NACA 2412" is a title and "61" a count, "Chord;100" may be either, and "1.O 0.5" is a point with a slip.
 */
static heading_kind classify_heading(const table_layout *layout, const table_row *row) {
    api_bytes x = table_cell(row, layout->columns[COLUMN_X]);
    api_bytes y = table_cell(row, layout->columns[COLUMN_Y]);
    if (!table_is_number(x) && !table_is_number(y)) {
        if (!table_is_like_number(x) || (y.size && !table_is_like_number(y)))
            return HEADING_TITLE;
        return layout->header_line ? HEADING_BROKEN_POINT : HEADING_DOUBTFUL;
    }
    api_bytes number = table_is_number(x) ? x : y;
    api_bytes other = table_is_number(x) ? y : x;
    bool spaced = layout->delimiter == ' ';
    if (layout->header_line || table_is_like_number(other))
        return HEADING_BROKEN_POINT;
    if (other.size == 0)
        return row->width == 1 && is_whole_number(number) ? HEADING_DOUBTFUL : HEADING_BROKEN_POINT;
    if (has_digit(other))
        return spaced && is_whole_number(number) ? HEADING_DOUBTFUL : HEADING_BROKEN_POINT;
    return spaced && is_whole_number(number) ? HEADING_TITLE : HEADING_DOUBTFUL;
}

/* Under its title, an MSES airfoil file gives the four sides of its flow domain. */
static bool is_domain_row(const table_layout *layout, const table_row *row) {
    bool fits =
        layout->delimiter == ' ' && !layout->header_line && layout->columns[COLUMN_Z] < 0 && row->width == 4;
    for (int i = 0; fits && i < row->width; i++)
        fits = table_is_number(row->cells[i]) && !memchr(row->cells[i].data, ',', row->cells[i].size);
    return fits;
}

static bool pass_heading(row_collector *collector, const table_row *row, api_bytes line) {
    if (table_is_rule(line))
        return true;
    heading_kind kind = collector->r->line > collector->layout->header_line
                            ? classify_heading(collector->layout, row)
                        : table_is_point(collector->layout, row) ? HEADING_DOUBTFUL
                                                                 : HEADING_TITLE;
    if (kind == HEADING_DOUBTFUL)
        reader_warn(collector->r, NUMBERS_ABOVE, NULL);
    return kind != HEADING_BROKEN_POINT || refuse_row(collector->r, line);
}

static bool read_row(row_collector *collector, table_row *row, api_bytes line) {
    file_reader *reader = collector->r;
    const table_layout *layout = collector->layout;
    const bool below_header = reader->line > layout->header_line;
    if (table_unbracket(layout, row))
        reader_warn(reader, "Read # {number|numbers} in brackets as if there were none.", NULL);
    if (collector->rows->count == 0 && is_domain_row(layout, row)) {
        reader_warn(reader, NUMBERS_ABOVE, NULL);
        return true;
    }
    if (below_header && table_lacks_ordinate(layout, row)) {
        reader_warn(reader, "Skipped # {row|rows} with dots in place of y.", NULL);
        return true;
    }
    if (below_header && table_is_point(layout, row))
        return add_point(collector, row);
    return collector->rows->count ? refuse_row(reader, line) : pass_heading(collector, row, line);
}

static void count_note(file_reader *reader, const table_layout *layout, const table_row *row) {
    if (table_is_point(layout, row) && row->width == layout->width)
        reader_warn(reader, "Skipped # {row|rows} of numbers among the notes below the table.", NULL);
    else
        reader_warn(reader, "Skipped # {line|lines} of text below the table.", NULL);
}

bool table_collect_rows(file_reader *reader, api_bytes text, const table_layout *layout, point_rows *rows) {
    const size_t last_line = table_last_line(text, layout);
    row_collector collector = {.r = reader, .layout = layout, .rows = rows};
    table_row row;
    bool ok = true;
    for (reader->line = 1; ok && text.size; reader->line++) {
        api_bytes line = scan_line(&text);
        table_split(line, layout->delimiter, &row);
        if (row.comment && rows->count && row.width)
            reader_warn(reader, "Skipped # comment {line|lines} in the table.", NULL);
        if (!row.comment && row.width == 0)
            collector.after_blank = true;
        if (row.comment || row.width == 0)
            continue;
        if (reader->line > last_line && rows->count)
            count_note(reader, layout, &row);
        else
            ok = read_row(&collector, &row, line);
    }
    return ok;
}

typedef struct {
    api_bytes text;
    size_t line; /* 0 where there is no such number */
} example;

/* What speaks against a decimal mark. */
typedef struct {
    example unreadable;
    example grouped; /* it would have to take the other mark as setting off thousands */
    bool proven;     /* a number with both marks shows that the table does so */
} objections;

static void weigh(api_bytes cell, size_t line, char mark, objections *against) {
    double value;
    bool other = memchr(cell.data, mark == '.' ? ',' : '.', cell.size) != NULL;
    example *kind = !table_number(cell, mark, &value) ? &against->unreadable
                    : other                           ? &against->grouped
                                                      : NULL;
    if (kind == &against->grouped && memchr(cell.data, mark, cell.size))
        against->proven = true;
    if (kind && !kind->line)
        *kind = (example){cell, line};
}

static example objection(const objections *against) {
    return against->unreadable.line || against->proven ? against->unreadable : against->grouped;
}

bool table_decimal_mark(file_reader *reader, const table_layout *layout, const point_rows *rows, char *mark) {
    objections point = {0};
    objections comma = {0};
    for (size_t i = 0; i < rows->count; i++) {
        for (column_role role = COLUMN_X; role <= COLUMN_Z; role++) {
            api_bytes cell = rows->items[i].cells[role];
            if (cell.size) {
                weigh(cell, rows->items[i].line, '.', &point);
                weigh(cell, rows->items[i].line, ',', &comma);
            }
        }
    }
    example no_point = objection(&point);
    example no_comma = objection(&comma);
    *mark = no_point.line ? ',' : '.';
    if (no_point.line && no_comma.line) {
        reader->line = no_point.line > no_comma.line ? no_point.line : no_comma.line;
        return reader_invalid(reader,
                              "The table mixes \"%.*s\" (line %zu) with \"%.*s\" (line %zu). Use one decimal "
                              "mark, and no thousands separator.",
                              EXCERPT(no_point.text), no_point.line, EXCERPT(no_comma.text), no_comma.line);
    }
    /* Semicolons are what a spreadsheet writes where the comma is the decimal mark. */
    reader->line = no_point.line;
    return !no_point.line || point.unreadable.line || layout->delimiter == ';' ||
           reader_invalid(reader,
                          "The comma in \"%.*s\" may be a decimal mark or set off thousands. Use decimal "
                          "points, and no thousands separator.",
                          EXCERPT(no_point.text));
}
