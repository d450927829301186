#include "formats/table/layout.h"

#include "formats/common/scan.h"

/* The layout is told from this many rows of numbers, or from those above the notes if they are enough. Every
 * row is held to it later. */
enum { SAMPLE_ROWS = 200, ROWS_BEFORE_NOTES = 10 };

/* In order of preference, where two read a table equally well. */
static const char delimiters[] = {';', '\t', '|', ' ', ','};

typedef struct {
    char delimiter;
    size_t rows;  /* with two numbers or more */
    size_t words; /* the other cells of those rows */
} table_reading;

static int count_numbers(const table_row *row) {
    int count = 0;
    for (int i = 0; i < row->width && !row->comment; i++)
        if (table_is_number(row->cells[i]))
            count++;
    return count;
}

static bool find_delimiter(api_bytes text, table_reading *best) {
    table_reading readings[COUNT_OF(delimiters)] = {{0}};
    table_row row;
    for (size_t sampled = 0; text.size && sampled < SAMPLE_ROWS;) {
        api_bytes line = scan_line(&text);
        bool any = false;
        for (size_t i = 0; i < COUNT_OF(delimiters) && has_digit(line); i++) {
            readings[i].delimiter = delimiters[i];
            table_split(line, delimiters[i], &row);
            if (count_numbers(&row) < 2)
                continue;
            any = true;
            readings[i].rows++;
            for (int k = 0; k < row.width; k++)
                if (row.cells[k].size && !table_is_number(row.cells[k]))
                    readings[i].words++;
        }
        if (any)
            sampled++;
        else if (sampled >= ROWS_BEFORE_NOTES && text_trim(line).size)
            break;
    }
    /* A title can add a row to a wrong reading, so that rows count only where they differ by much. */
    *best = readings[0];
    for (const table_reading *other = readings + 1; other < readings + COUNT_OF(readings); other++)
        if (other->rows > 2 * best->rows ||
            (2 * other->rows >= best->rows && other->words * best->rows < best->words * other->rows) ||
            (other->rows > best->rows && other->words * best->rows == best->words * other->rows))
            *best = *other;
    return best->rows > 0;
}

/* The middle row of numbers: a title with numbers in it can stand above, and a total below. */
static size_t typical_row(api_bytes text, table_reading reading, table_row *row) {
    size_t line = 0;
    for (size_t seen = 0; seen <= reading.rows / 2; line++) {
        table_split(scan_line(&text), reading.delimiter, row);
        if (count_numbers(row) >= 2)
            seen++;
    }
    return line;
}

/* "X", "x (mm)", "x/c", "pos_x" and "x-coordinate" all name x. */
static bool names_role(api_bytes cell, column_role role) {
    static const char *const axes[] = {"x", "y", "z"};
    if (role == COLUMN_PATH)
        return text_is(cell, "path") || text_is(cell, "curve") || text_is(cell, "contour");
    while (cell.size) {
        size_t size = 0;
        while (size < cell.size && (is_letter(cell.data[size]) || is_digit(cell.data[size])))
            size++;
        if (text_is(scan_take(&cell, size ? size : 1), axes[role]))
            return true;
    }
    return false;
}

/* Split at spaces, "x (mm) y (mm)" would be four columns. */
static void drop_units(table_row *row) {
    int kept = 0;
    for (int i = 0; i < row->width; i++)
        if (scan_peek(row->cells[i]) != '(' && scan_peek(row->cells[i]) != '[')
            row->cells[kept++] = row->cells[i];
    row->width = kept;
}

static bool read_header(file_reader *reader, table_row *row, const table_row *typical, table_layout *layout) {
    if (layout->delimiter == ' ')
        drop_units(row);
    int columns[COLUMN_ROLES] = {-1, -1, -1, -1};
    int counts[COLUMN_ROLES] = {0};
    for (int i = 0; i < row->width; i++)
        for (column_role role = 0; role < COLUMN_ROLES; role++)
            if (names_role(row->cells[i], role) && counts[role]++ == 0)
                columns[role] = i;
    bool prose = (layout->delimiter == ' ' || row->comment) && row->width != typical->width;
    if (!prose && !row->comment && !counts[COLUMN_Y] && row->width > 1 &&
        columns[COLUMN_X] == row->width - 1 && layout->delimiter != ' ')
        return reader_invalid(reader, "The header ends in an x column, and names no y column.");
    if (!counts[COLUMN_X] || !counts[COLUMN_Y] || columns[COLUMN_X] == columns[COLUMN_Y] || prose)
        return true;
    if (counts[COLUMN_X] > 1 || counts[COLUMN_Y] > 1)
        return reader_invalid(reader, "The header names several x or y columns. Keep one of each.");
    memcpy(layout->columns, columns, sizeof columns);
    layout->header_line = reader->line;
    layout->header_width = row->width;
    return true;
}

bool table_refuse_names(file_reader *reader, const table_layout *layout) {
    table_row row;
    table_split(layout->names, layout->delimiter, &row);
    if (layout->delimiter == ' ')
        drop_units(&row);
    reader->line = layout->names_line;
    return reader_invalid(
        reader,
        "The header names %d columns, but not which are x and y. Rename the two that make the "
        "curve, such as \"%.*s\" to x and \"%.*s\" to y. The others are then ignored.",
        row.width, EXCERPT(row.cells[0]), EXCERPT(row.cells[row.width - 1]));
}

/* With no header to go by, the coordinates are the only columns of numbers. */
static bool guess_columns(file_reader *reader, const table_row *typical, table_layout *layout) {
    int found = 0;
    for (int i = 0; i < typical->width; i++) {
        if (!table_is_number(typical->cells[i]))
            continue;
        if (found == 3 && layout->names_line)
            return table_refuse_names(reader, layout);
        if (found == 3)
            return reader_invalid(reader,
                                  "The row has %d numbers, and no header says which are x and y. Add one. "
                                  "Decimal commas need semicolons or tabs between the columns.",
                                  count_numbers(typical));
        layout->columns[found++] = i;
    }
    return true;
}

/* Waterlines are often headed by their heights, so only the first cell need be a word. */
static bool names_columns(const table_row *row, const table_row *typical) {
    return !row->comment && row->width == typical->width && row->cells[0].size &&
           !table_is_number(row->cells[0]) && count_numbers(row) < count_numbers(typical);
}

bool table_find_layout(file_reader *reader, api_bytes text, table_layout *layout) {
    table_reading reading;
    if (!find_delimiter(text, &reading)) {
        api_bytes first = text_of("");
        for (reader->line = 0; text.size && first.size == 0; reader->line++)
            first = text_trim(scan_line(&text));
        return reader_malformed(
            reader,
            "The input is not JSON, SVG or DXF, and no row of it holds two numbers, x and "
            "y. It starts with \"%.*s\".",
            EXCERPT(first));
    }
    *layout = (table_layout){.delimiter = reading.delimiter, .columns = {-1, -1, -1, -1}};
    table_row typical, row;
    size_t typical_line = typical_row(text, reading, &typical);
    layout->width = typical.width;
    for (reader->line = 1; reader->line < typical_line; reader->line++) {
        const api_bytes line = scan_line(&text);
        table_split(line, layout->delimiter, &row);
        if (count_numbers(&row) == 0 && !read_header(reader, &row, &typical, layout))
            return false;
        if (!layout->names_line && names_columns(&row, &typical) && !table_is_rule(line)) {
            layout->names_line = reader->line;
            layout->names = line;
        }
        if (layout->header_line && table_is_point(layout, &row))
            return true;
    }
    return layout->header_line || guess_columns(reader, &typical, layout);
}

bool table_is_point(const table_layout *layout, const table_row *row) {
    return !row->comment && table_is_number(table_cell(row, layout->columns[COLUMN_X])) &&
           table_is_number(table_cell(row, layout->columns[COLUMN_Y]));
}

static bool may_be_naca_row(const table_layout *layout, const table_row *row) {
    return layout->delimiter == ' ' && layout->width == 2 && row->width == 2 &&
           table_is_number(row->cells[0]);
}

bool table_lacks_ordinate(const table_layout *layout, const table_row *row) {
    api_bytes ordinate = table_cell(row, 1);
    return may_be_naca_row(layout, row) && scan_prefix(&ordinate, "...") && table_is_rule(ordinate);
}

bool table_unbracket(const table_layout *layout, table_row *row) {
    api_bytes inner = table_cell(row, 1);
    if (!may_be_naca_row(layout, row) || !scan_char(&inner, '(') || !inner.size ||
        inner.data[--inner.size] != ')' || !table_is_number(inner))
        return false;
    row->cells[1] = inner;
    return true;
}
