#include "formats/common/scan.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int folded(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : (unsigned char)c;
}

int text_compare(api_bytes a, api_bytes b) {
    for (size_t i = 0; i < a.size && i < b.size; i++)
        if (folded(a.data[i]) != folded(b.data[i]))
            return folded(a.data[i]) - folded(b.data[i]);
    if (a.size == b.size)
        return 0;
    return a.size < b.size ? -1 : 1;
}

bool text_is(api_bytes text, const char *word) {
    return scan_prefix(&text, word) && text.size == 0;
}

api_bytes text_trim(api_bytes text) {
    scan_spaces(&text);
    while (text.size && is_space(text.data[text.size - 1]))
        text.size--;
    return text;
}

api_bytes text_unpadded(api_bytes text) {
    while (text.size && (is_space(text.data[text.size - 1]) || strchr("\x1A", text.data[text.size - 1])))
        text.size--;
    return text;
}

bool scan_prefix(api_bytes *text, const char *prefix) {
    size_t size = 0;
    for (; prefix[size]; size++)
        if (size == text->size || folded(text->data[size]) != folded(prefix[size]))
            return false;
    scan_take(text, size);
    return true;
}

api_bytes scan_until(api_bytes *text, const char *stops) {
    size_t size = 0;
    while (size < text->size && !(text->data[size] && strchr(stops, text->data[size])))
        size++;
    return scan_take(text, size);
}

api_bytes scan_line(api_bytes *text) {
    size_t size = 0;
    while (size < text->size && text->data[size] != '\n' && text->data[size] != '\r')
        size++;
    api_bytes line = scan_take(text, size);
    /* CR CR LF is what a CR LF file becomes when it is converted once more. */
    if (!scan_prefix(text, "\r\r\n")) {
        scan_char(text, '\r');
        scan_char(text, '\n');
    }
    return line;
}

/* A number as digits · 10^exponent. A tie between two doubles has fewer digits than are kept. */
enum { MAX_DIGITS = 770 };
typedef struct {
    char digits[MAX_DIGITS + 24];
    int count;
    long exponent;
} scanned_decimal;

static bool scan_digits(api_bytes *text, bool fraction, scanned_decimal *decimal) {
    bool any = false;
    for (; is_digit(scan_peek(*text)); any = true) {
        char digit = *scan_take(text, 1).data;
        if (decimal->count == MAX_DIGITS) {
            if (!fraction)
                decimal->exponent++;
            continue;
        }
        if (decimal->count || digit != '0')
            decimal->digits[decimal->count++] = digit;
        if (fraction)
            decimal->exponent--;
    }
    return any;
}

static bool scan_minus(api_bytes *text) {
    return !scan_char(text, '+') && scan_char(text, '-');
}

/* An "e" with no digits is left alone: it may start a unit, as in 2em. */
static long scan_exponent(api_bytes *text) {
    api_bytes rest = *text;
    if (!scan_prefix(&rest, "e"))
        return 0;
    bool negative = scan_minus(&rest);
    long exponent = 0;
    for (; is_digit(scan_peek(rest)); *text = rest) {
        int digit = *scan_take(&rest, 1).data - '0';
        if (exponent < 100000000)
            exponent = 10 * exponent + digit;
    }
    return negative ? -exponent : exponent;
}

/* Up to 15 digits and 10^22 are exact as doubles, so one product or quotient rounds correctly. */
static double decimal_value(scanned_decimal *decimal) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (decimal->count == 0)
        return 0;
    if (decimal->count > 15 || decimal->exponent > 22 || decimal->exponent < -22) {
        (void)snprintf(decimal->digits + decimal->count, sizeof decimal->digits - (size_t)decimal->count,
                       "e%ld", decimal->exponent);
        return strtod(decimal->digits, NULL);
    }
    double whole = 0;
    for (int i = 0; i < decimal->count; i++)
        whole = 10 * whole + (decimal->digits[i] - '0');
    return decimal->exponent < 0 ? whole / powers[-decimal->exponent] : whole * powers[decimal->exponent];
}

bool scan_number(api_bytes *text, double *value) {
    api_bytes rest = *text;
    scanned_decimal decimal; /* the digits are too many to clear for each number */
    decimal.count = 0;
    decimal.exponent = 0;
    bool negative = scan_minus(&rest);
    bool whole = scan_digits(&rest, false, &decimal);
    bool fraction = scan_char(&rest, '.') && scan_digits(&rest, true, &decimal);
    if (!whole && !fraction)
        return false;
    decimal.exponent += scan_exponent(&rest);
    *value = negative ? -decimal_value(&decimal) : decimal_value(&decimal);
    *text = rest;
    return true;
}

bool text_number(api_bytes text, double *value) {
    return scan_number(&text, value) && text.size == 0 && isfinite(*value);
}
