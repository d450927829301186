#include "json/scan.h"

#include "text/utf8.h"

#include <ctype.h>
#include <stdio.h>

enum { END = -1, MAX_NUMBER_SIZE = 63 /* cJSON's own bound */ };

typedef struct {
    const char *start, *at, *end;
    size_t values_left;
    bool in_id; /* which is echoed as it stands, and so may hold what cJSON cannot */
    api_bytes *id;
    problem_details *problem;
} text_scanner;

static int peek(const text_scanner *scanner) {
    return scanner->at < scanner->end ? (unsigned char)*scanner->at : END;
}

static bool take(text_scanner *scanner, char c) {
    bool found = peek(scanner) == c;
    if (found)
        scanner->at++;
    return found;
}

static void skip_space(text_scanner *scanner) {
    while (scanner->at < scanner->end &&
           (*scanner->at == ' ' || *scanner->at == '\n' || *scanner->at == '\r' || *scanner->at == '\t'))
        scanner->at++;
}

static bool fault(const text_scanner *scanner, const char *what) {
    size_t line = 1;
    size_t column = 1;
    for (const char *c = scanner->start; c < scanner->at; c++) {
        bool line_ends = *c == '\n' || (*c == '\r' && (c + 1 == scanner->end || c[1] != '\n'));
        const bool starts_character = (*c & 0xC0) != 0x80;
        if (line_ends) {
            line++;
            column = 1;
        } else if (starts_character) {
            column++;
        }
    }
    refuse(scanner->problem, "malformed", "not valid JSON at line %zu, column %zu: %s", line, column, what);
    scanner->problem->line = line;
    return false;
}

static bool expected(const text_scanner *scanner, const char *wanted) {
    char what[120];
    int c = peek(scanner);
    if (c == END)
        snprintf(what, sizeof what, "expected %s, but the text ends", wanted);
    else if (c >= ' ' && c < 0x7F)
        snprintf(what, sizeof what, "expected %s, but found '%c'", wanted, c);
    else
        snprintf(what, sizeof what, "expected %s, but found the byte 0x%02X", wanted, (unsigned)c);
    return fault(scanner, what);
}

/* The code unit of a \uXXXX escape, or -1 where there is none. */
static int escaped_unit(const char *at, const char *end) {
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u')
        return -1;
    int unit = 0;
    for (int i = 2; i < 6; i++) {
        if (!isxdigit((unsigned char)at[i]))
            return -1;
        unit = 16 * unit + (at[i] <= '9' ? at[i] - '0' : (at[i] | 0x20) - 'a' + 10);
    }
    return unit;
}

static bool scan_escape(text_scanner *scanner) {
    if (scanner->end - scanner->at >= 2 && scanner->at[1] && strchr("\"\\/bfnrt", scanner->at[1])) {
        scanner->at += 2;
        return true;
    }
    int unit = escaped_unit(scanner->at, scanner->end);
    if (unit < 0)
        return fault(scanner, "an unknown escape; write a backslash as \\\\");
    if (unit == 0 && !scanner->in_id)
        return fault(scanner, "only an id may hold \\u0000");
    const bool is_high_surrogate = unit >= 0xD800 && unit < 0xDC00;
    const int next = is_high_surrogate ? escaped_unit(scanner->at + 6, scanner->end) : -1;
    const bool paired = next >= 0xDC00 && next <= 0xDFFF;
    if (unit >= 0xD800 && unit <= 0xDFFF && !paired)
        return fault(scanner, "half of a surrogate pair");
    scanner->at += paired ? 12 : 6;
    return true;
}

static bool scan_string(text_scanner *scanner) {
    for (scanner->at++; !take(scanner, '"');) {
        int c = peek(scanner);
        if (c < ' ')
            return expected(scanner, "a closing quote");
        if (c == '\\') {
            if (!scan_escape(scanner))
                return false;
            continue;
        }
        size_t size = utf8_size(scanner->at, (size_t)(scanner->end - scanner->at));
        if (!size)
            return fault(scanner, "the text is not UTF-8; save it as UTF-8");
        scanner->at += size;
    }
    return true;
}

static bool scan_digits(text_scanner *scanner) {
    const char *first = scanner->at;
    while (scanner->at < scanner->end && *scanner->at >= '0' && *scanner->at <= '9')
        scanner->at++;
    return scanner->at > first || expected(scanner, "a digit");
}

static bool scan_number(text_scanner *scanner) {
    const char *first = scanner->at;
    take(scanner, '-');
    if (!take(scanner, '0') && !scan_digits(scanner))
        return false;
    if (take(scanner, '.') && !scan_digits(scanner))
        return false;
    if (take(scanner, 'e') || take(scanner, 'E')) {
        if (!take(scanner, '+'))
            take(scanner, '-');
        if (!scan_digits(scanner))
            return false;
    }
    return scanner->at - first <= MAX_NUMBER_SIZE ||
           fault(scanner, "a number of more than 63 characters; round it");
}

static bool take_word(text_scanner *scanner, const char *word) {
    size_t size = strlen(word);
    bool found = (size_t)(scanner->end - scanner->at) >= size && memcmp(scanner->at, word, size) == 0;
    if (found)
        scanner->at += size;
    return found;
}

static bool scan_value(text_scanner *scanner, int depth);

static bool scan_member(text_scanner *scanner, int depth) {
    skip_space(scanner);
    const char *key = scanner->at;
    if (peek(scanner) != '"')
        return expected(scanner, "a field's name in double quotes");
    if (!scan_string(scanner))
        return false;
    bool is_id = depth == 1 && json_key_is((api_bytes){key + 1, (size_t)(scanner->at - key) - 2}, "id");
    skip_space(scanner);
    if (!take(scanner, ':'))
        return expected(scanner, "':'");
    skip_space(scanner);

    const char *value = scanner->at;
    is_id = is_id && (peek(scanner) == '"' || peek(scanner) == '-' || isdigit(peek(scanner)));
    scanner->in_id = is_id;
    if (!scan_value(scanner, depth))
        return false;
    scanner->in_id = false;
    if (is_id && !scanner->id->size &&
        scanner->at < scanner->end) /* a number at the very end may have been cut short */
        *scanner->id = (api_bytes){value, (size_t)(scanner->at - value)};
    return true;
}

static bool scan_container(text_scanner *scanner, int depth) {
    if (depth > JSON_MAX_DEPTH)
        return fault(scanner, "arrays and objects are nested more than 32 deep");
    bool object = *scanner->at++ == '{';
    char closer = object ? '}' : ']';
    skip_space(scanner);
    if (take(scanner, closer))
        return true;
    do {
        if (!(object ? scan_member(scanner, depth) : scan_value(scanner, depth)))
            return false;
        skip_space(scanner);
    } while (take(scanner, ','));
    return take(scanner, closer) || expected(scanner, object ? "',' or '}'" : "',' or ']'");
}

static bool scan_value(text_scanner *scanner, int depth) {
    if (scanner->values_left-- == 0)
        return refuse(scanner->problem, "too_large",
                      "the request holds more values than the limit on points allows; send fewer points");
    skip_space(scanner);
    int c = peek(scanner);
    if (c == '-' || (c >= '0' && c <= '9'))
        return scan_number(scanner);
    if (c == '"')
        return scan_string(scanner);
    if (c == '{' || c == '[')
        return scan_container(scanner, depth + 1);
    return take_word(scanner, "true") || take_word(scanner, "false") || take_word(scanner, "null") ||
           expected(scanner, "a value");
}

bool json_scan(api_bytes text, size_t max_values, api_bytes *id, problem_details *problem) {
    *id = (api_bytes){0};
    if (!text.size)
        return refuse(problem, "malformed", "the body is empty");
    text_scanner scanner = {text.data, text.data, text.data + text.size, max_values, false, id, problem};
    if (!scan_value(&scanner, 0))
        return false;
    skip_space(&scanner);
    return scanner.at == scanner.end || fault(&scanner, "more follows the request; send several as a batch");
}

bool json_key_is(api_bytes key, const char *name) {
    const char *at = key.data;
    const char *end = at + key.size;
    for (; *name && at < end; name++) {
        int unit = escaped_unit(at, end);
        if ((unit < 0 ? *at : unit) != *name)
            return false;
        at += unit < 0 ? 1 : 6;
    }
    return !*name && at == end;
}
