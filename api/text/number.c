#include "text/number.h"

#include "text/shortest.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A double has up to 17 digits. Copying a fixed 24 bytes is much quicker than copying that many. */
enum { BLOCK = 24 };
/* A number from 1e-6 to below 1e15 is written out. Any other has an exponent. */
enum { MAX_PLAIN_DIGITS = 15, MAX_LEADING_ZEROS = 5 };

/* Writes the digits so that they end at `end`, and returns where they start. */
static char *digits_before(char *end, uint64_t value) {
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    for (; value >= 10000; value /= 10000) {
        size_t four = value % 10000;
        end -= 4;
        memcpy(end, pairs + 2 * (four / 100), 2);
        memcpy(end + 2, pairs + 2 * (four % 100), 2);
    }
    do
        *--end = (char)('0' + value % 10);
    while (value /= 10);
    return end;
}

void write_count(byte_buffer *out, uint64_t count) {
    char text[BLOCK];
    const char *digits = digits_before(text + BLOCK, count);
    buffer_append(out, digits, (size_t)(text + BLOCK - digits));
}

/* `count` digits with a point after the first `whole` of them. Returns the end. */
static char *with_point(char *to, const char *digits, int count, int whole) {
    memcpy(to, digits, BLOCK);
    if (count == whole)
        return to + count;
    to[whole] = '.';
    memcpy(to + whole + 1, digits + whole, BLOCK);
    return to + count + 1;
}

void write_number(byte_buffer *out, double value) {
    assert(isfinite(value));
    if (value == 0) {
        buffer_char(out, '0');
        return;
    }
    char *to = buffer_reserve(out, 3 * BLOCK);
    if (!to)
        return;
    *to = '-';
    to += value < 0 ? 1 : 0; /* keeps the minus with no branch, since signs come at random */

    char text[2 * BLOCK];
    memset(text, '0', sizeof text);
    decimal_digits decimal = shortest_decimal(value);
    const char *digits = digits_before(text + BLOCK, decimal.digits);
    int count = (int)(text + BLOCK - digits);
    int whole = count + decimal.exponent;

    bool scientific = whole > MAX_PLAIN_DIGITS || whole < -MAX_LEADING_ZEROS;
    if (scientific)
        to = with_point(to, digits, count, 1);
    else if (whole > 0)
        to = with_point(to, digits, count > whole ? count : whole, whole);
    else /* `text` has zeros on both sides of the digits */
        to = with_point(to, digits + whole - 1, count - whole + 1, 1);
    out->size = (size_t)(to - out->data);
    if (scientific) {
        buffer_text(out, whole > 0 ? "e" : "e-");
        write_count(out, (uint64_t)abs(whole - 1));
    }
}
