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
    problem *problem;
} scanner;

static int peek(const scanner *s) {
    return s->at < s->end ? (unsigned char)*s->at : END;
}

static bool take(scanner *s, char c) {
    bool found = peek(s) == c;
    if (found)
        s->at++;
    return found;
}

static void skip_space(scanner *s) {
    while (s->at < s->end && (*s->at == ' ' || *s->at == '\n' || *s->at == '\r' || *s->at == '\t'))
        s->at++;
}

static bool fault(const scanner *s, const char *what) {
    size_t line = 1;
    size_t column = 1;
    for (const char *c = s->start; c < s->at; c++) {
        bool line_ends = *c == '\n' || (*c == '\r' && (c + 1 == s->end || c[1] != '\n'));
        const bool starts_character = (*c & 0xC0) != 0x80;
        if (line_ends) {
            line++;
            column = 1;
        } else if (starts_character) {
            column++;
        }
    }
    refuse(s->problem, "malformed", "not valid JSON at line %zu, column %zu: %s", line, column, what);
    s->problem->line = line;
    return false;
}

static bool expected(const scanner *s, const char *wanted) {
    char what[120];
    int c = peek(s);
    if (c == END)
        snprintf(what, sizeof what, "expected %s, but the text ends", wanted);
    else if (c >= ' ' && c < 0x7F)
        snprintf(what, sizeof what, "expected %s, but found '%c'", wanted, c);
    else
        snprintf(what, sizeof what, "expected %s, but found the byte 0x%02X", wanted, (unsigned)c);
    return fault(s, what);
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

static bool scan_escape(scanner *s) {
    if (s->end - s->at >= 2 && s->at[1] && strchr("\"\\/bfnrt", s->at[1])) {
        s->at += 2;
        return true;
    }
    int unit = escaped_unit(s->at, s->end);
    if (unit < 0)
        return fault(s, "an unknown escape; write a backslash as \\\\");
    if (unit == 0 && !s->in_id)
        return fault(s, "only an id may hold \\u0000");
    const bool is_high_surrogate = unit >= 0xD800 && unit < 0xDC00;
    const int next = is_high_surrogate ? escaped_unit(s->at + 6, s->end) : -1;
    const bool paired = next >= 0xDC00 && next <= 0xDFFF;
    if (unit >= 0xD800 && unit <= 0xDFFF && !paired)
        return fault(s, "half of a surrogate pair");
    s->at += paired ? 12 : 6;
    return true;
}

static bool scan_string(scanner *s) {
    for (s->at++; !take(s, '"');) {
        int c = peek(s);
        if (c < ' ')
            return expected(s, "a closing quote");
        if (c == '\\') {
            if (!scan_escape(s))
                return false;
            continue;
        }
        size_t size = utf8_size(s->at, (size_t)(s->end - s->at));
        if (!size)
            return fault(s, "the text is not UTF-8; save it as UTF-8");
        s->at += size;
    }
    return true;
}

static bool scan_digits(scanner *s) {
    const char *first = s->at;
    while (s->at < s->end && *s->at >= '0' && *s->at <= '9')
        s->at++;
    return s->at > first || expected(s, "a digit");
}

static bool scan_number(scanner *s) {
    const char *first = s->at;
    take(s, '-');
    if (!take(s, '0') && !scan_digits(s))
        return false;
    if (take(s, '.') && !scan_digits(s))
        return false;
    if (take(s, 'e') || take(s, 'E')) {
        if (!take(s, '+'))
            take(s, '-');
        if (!scan_digits(s))
            return false;
    }
    return s->at - first <= MAX_NUMBER_SIZE || fault(s, "a number of more than 63 characters; round it");
}

static bool take_word(scanner *s, const char *word) {
    size_t size = strlen(word);
    bool found = (size_t)(s->end - s->at) >= size && memcmp(s->at, word, size) == 0;
    if (found)
        s->at += size;
    return found;
}

static bool scan_value(scanner *s, int depth);

static bool scan_member(scanner *s, int depth) {
    skip_space(s);
    const char *key = s->at;
    if (peek(s) != '"')
        return expected(s, "a field's name in double quotes");
    if (!scan_string(s))
        return false;
    bool is_id = depth == 1 && json_key_is((api_bytes){key + 1, (size_t)(s->at - key) - 2}, "id");
    skip_space(s);
    if (!take(s, ':'))
        return expected(s, "':'");
    skip_space(s);

    const char *value = s->at;
    is_id = is_id && (peek(s) == '"' || peek(s) == '-' || isdigit(peek(s)));
    s->in_id = is_id;
    if (!scan_value(s, depth))
        return false;
    s->in_id = false;
    if (is_id && !s->id->size && s->at < s->end) /* a number at the very end may have been cut short */
        *s->id = (api_bytes){value, (size_t)(s->at - value)};
    return true;
}

static bool scan_container(scanner *s, int depth) {
    if (depth > JSON_MAX_DEPTH)
        return fault(s, "arrays and objects are nested more than 32 deep");
    bool object = *s->at++ == '{';
    char closer = object ? '}' : ']';
    skip_space(s);
    if (take(s, closer))
        return true;
    do {
        if (!(object ? scan_member(s, depth) : scan_value(s, depth)))
            return false;
        skip_space(s);
    } while (take(s, ','));
    return take(s, closer) || expected(s, object ? "',' or '}'" : "',' or ']'");
}

static bool scan_value(scanner *s, int depth) {
    if (s->values_left-- == 0)
        return refuse(s->problem, "too_large",
                      "the request holds more values than the limit on points allows; send fewer points");
    skip_space(s);
    int c = peek(s);
    if (c == '-' || (c >= '0' && c <= '9'))
        return scan_number(s);
    if (c == '"')
        return scan_string(s);
    if (c == '{' || c == '[')
        return scan_container(s, depth + 1);
    return take_word(s, "true") || take_word(s, "false") || take_word(s, "null") || expected(s, "a value");
}

bool json_scan(api_bytes text, size_t max_values, api_bytes *id, problem *p) {
    *id = (api_bytes){0};
    if (!text.size)
        return refuse(p, "malformed", "the body is empty");
    scanner s = {text.data, text.data, text.data + text.size, max_values, false, id, p};
    if (!scan_value(&s, 0))
        return false;
    skip_space(&s);
    return s.at == s.end || fault(&s, "more follows the request; send several as a batch");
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
