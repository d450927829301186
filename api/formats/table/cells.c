#include "formats/table/cells.h"

#include "formats/common/scan.h"

#define NO_BREAK_SPACE "\xC2\xA0"
#define NARROW_NO_BREAK_SPACE "\xE2\x80\xAF"
#define MINUS_SIGN "\xE2\x88\x92"
#define EN_DASH "\xE2\x80\x93"
#define RIGHT_QUOTE "\xE2\x80\x99"

/* Room for the 309 digits of the largest double, written out. */
enum { MAX_NUMBER_SIZE = 400 };

static bool scan_blank(api_bytes *text) {
    char c = scan_peek(*text);
    if ((unsigned char)c < 0x80)
        return is_space(c) && scan_char(text, c);
    return scan_prefix(text, NO_BREAK_SPACE) || scan_prefix(text, NARROW_NO_BREAK_SPACE);
}

/* Text pasted from a web page has no-break spaces. */
static api_bytes trim(api_bytes text) {
    while (scan_blank(&text))
        continue;
    text = text_trim(text);
    while (text.size >= 2 && memcmp(text.data + text.size - 2, NO_BREAK_SPACE, 2) == 0)
        text = text_trim((api_bytes){text.data, text.size - 2});
    return text;
}

static bool is_wrapped(api_bytes text, const char *pair) {
    return text.size >= 2 && text.data[0] == pair[0] && text.data[text.size - 1] == pair[1];
}

static api_bytes unwrapped(api_bytes text) {
    return trim((api_bytes){text.data + 1, text.size - 2});
}

static api_bytes scan_cell(api_bytes *line, char delimiter) {
    while (delimiter == ' ' && scan_blank(line))
        continue;
    api_bytes cell = {line->data, 0};
    while (scan_char(line, ' '))
        cell.size++;
    bool may_quote = scan_peek(*line) == '"';
    bool quoted = false;
    for (; line->size; cell.size++) {
        if (!quoted && (delimiter == ' ' ? scan_blank(line) : scan_char(line, delimiter)))
            break;
        const bool is_quote = *scan_take(line, 1).data == '"';
        if (is_quote && may_quote)
            quoted = !quoted;
    }
    return trim(cell);
}

/* "#N/A" and "#DIV/0!" are a spreadsheet's failed numbers, not remarks. */
static bool is_failed_formula(api_bytes cell) {
    static const char *const errors[] = {"#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"};
    for (size_t i = 0; i < COUNT_OF(errors) && scan_peek(cell) == '#'; i++)
        if (scan_prefix(&cell, errors[i]))
            return true;
    return false;
}

/* Takes the brackets off a row such as "(1, 2),", or "7. {1, 2, 0}" as a Grasshopper panel lists it. */
static api_bytes unbracketed(api_bytes line, api_bytes text) {
    if (text.size && text.data[text.size - 1] == '}' && is_digit(*text.data)) {
        while (is_digit(scan_peek(text)))
            scan_take(&text, 1);
        if (!scan_prefix(&text, ". "))
            return line;
    }
    if (text.size && text.data[text.size - 1] == ',')
        text.size--;
    return is_wrapped(text, "{}") || is_wrapped(text, "()") || is_wrapped(text, "[]") ? unwrapped(text)
                                                                                      : line;
}

void table_split(api_bytes line, char delimiter, table_row *row) {
    api_bytes text = trim(line);
    /* A "#" that a delimiter follows heads a column of row numbers. */
    bool heads_column = delimiter != ' ' && text.size > 1 && text.data[1] == delimiter;
    row->comment = !heads_column && !is_failed_formula(text) &&
                   (scan_char(&text, '#') || scan_char(&text, '%') || scan_prefix(&text, "//"));
    line = row->comment ? text : unbracketed(line, text);
    row->width = 0;
    for (int column = 0; line.size && column < MAX_COLUMNS; column++) {
        api_bytes cell = scan_cell(&line, delimiter);
        row->cells[column] = is_wrapped(cell, "\"\"") || is_wrapped(cell, "''") ? unwrapped(cell) : cell;
        if (row->cells[column].size)
            row->width = column + 1;
    }
}

static bool scan_group_mark(api_bytes *text, char mark) {
    return scan_char(text, mark == '.' ? ',' : '.') || scan_char(text, '\'') || scan_char(text, ' ') ||
           scan_prefix(text, NO_BREAK_SPACE) || scan_prefix(text, NARROW_NO_BREAK_SPACE) ||
           scan_prefix(text, RIGHT_QUOTE);
}

static size_t copy_digits(api_bytes *text, char **out) {
    size_t count = 0;
    for (; is_digit(scan_peek(*text)); count++)
        *(*out)++ = *scan_take(text, 1).data;
    return count;
}

bool table_number(api_bytes cell, char mark, double *value) {
    char plain[MAX_NUMBER_SIZE];
    char *out = plain;
    if (cell.size > sizeof plain)
        return false;
    if (scan_char(&cell, '-') || scan_prefix(&cell, MINUS_SIGN) || scan_prefix(&cell, EN_DASH))
        *out++ = '-';
    else
        scan_char(&cell, '+');
    bool may_group = scan_peek(cell) != '0';
    size_t leading = copy_digits(&cell, &out);
    while (scan_group_mark(&cell, mark))
        if (!may_group || leading == 0 || leading > 3 || copy_digits(&cell, &out) != 3)
            return false;
    if (scan_char(&cell, mark)) {
        *out++ = '.';
        if (copy_digits(&cell, &out) == 0 && mark == ',')
            return false;
    }
    if (scan_prefix(&cell, "e") || scan_prefix(&cell, "d")) { /* Fortran writes 1.5D-3 */
        *out++ = 'e';
        if (scan_prefix(&cell, MINUS_SIGN) || scan_char(&cell, '-'))
            *out++ = '-';
        else
            scan_char(&cell, '+');
        copy_digits(&cell, &out);
    }
    return cell.size == 0 && (leading || mark == '.') &&
           text_number((api_bytes){plain, (size_t)(out - plain)}, value);
}

bool table_is_number(api_bytes cell) {
    double value;
    return table_number(cell, '.', &value) || table_number(cell, ',', &value);
}

bool table_is_like_number(api_bytes cell) {
    static const char *const words[] = {"nan", "inf", "infinity", "n/a", "na", "null"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (text_is(cell, words[i]))
            return true;
    char first = scan_peek(cell);
    return is_digit(first) || (first && strchr("+-.,", first)) || is_failed_formula(cell) ||
           table_is_number(cell);
}

bool table_is_rule(api_bytes text) {
    while (text.size && strchr("-=+:|,;.*_~ \t", *text.data))
        scan_take(&text, 1);
    return text.size == 0;
}
