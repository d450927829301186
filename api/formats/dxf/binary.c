/* After a sentinel, each tag is a group code and a value whose type the code gives, all little-endian. A code
 * takes two bytes; before release 13 it took one, with 255 for "two more follow". */
#include "formats/dxf/binary.h"

#include "formats/common/scan.h"
#include "text/number.h"

#include <math.h>

/* With its NUL. */
static const char sentinel[] = "AutoCAD Binary DXF\r\n\x1A";

enum { LONG_CODE = 255 };

typedef enum { TEXT, CHUNK, REAL, INTEGER } value_kind;

typedef struct {
    int first, last;
    value_kind kind;
    size_t size;
} code_range;

/* The DXF reference's "Group Code Value Types". Any other code has text that ends in NUL. */
static code_range range_of(int code) {
    static const code_range ranges[] = {
        {10, 59, REAL, 8},      {60, 79, INTEGER, 2},     {90, 99, INTEGER, 4},     {110, 149, REAL, 8},
        {160, 169, INTEGER, 8}, {170, 179, INTEGER, 2},   {210, 239, REAL, 8},      {270, 289, INTEGER, 2},
        {290, 299, INTEGER, 1}, {310, 319, CHUNK, 1},     {370, 389, INTEGER, 2},   {400, 409, INTEGER, 2},
        {420, 429, INTEGER, 4}, {440, 459, INTEGER, 4},   {460, 469, REAL, 8},      {1004, 1004, CHUNK, 1},
        {1010, 1059, REAL, 8},  {1060, 1070, INTEGER, 2}, {1071, 1071, INTEGER, 4},
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (code >= ranges[i].first && code <= ranges[i].last)
            return ranges[i];
    return (code_range){.kind = TEXT};
}

bool dxf_is_binary(api_bytes body) {
    return body.size >= sizeof sentinel && memcmp(body.data, sentinel, sizeof sentinel) == 0;
}

static bool take_bits(api_bytes *rest, size_t size, uint64_t *bits) {
    if (rest->size < size)
        return false;
    const api_bytes taken = scan_take(rest, size);
    *bits = 0;
    for (size_t i = size; i-- > 0;)
        *bits = *bits << 8 | (unsigned char)taken.data[i];
    return true;
}

static bool take_code(api_bytes *rest, bool short_codes, uint64_t *code) {
    if (!take_bits(rest, short_codes ? 1 : 2, code))
        return false;
    return !short_codes || *code != LONG_CODE || take_bits(rest, 2, code);
}

static bool spell_text(api_bytes *rest, byte_buffer *text) {
    const char *end = memchr(rest->data, '\0', rest->size);
    if (!end)
        return false;
    for (const char *c = scan_take(rest, (size_t)(end - rest->data) + 1).data; *c; c++)
        buffer_char(text, (char)(*c == '\n' || *c == '\r' ? ' ' : *c));
    return true;
}

/* No curve is in a chunk of bytes, so its value is left empty. */
static bool spell_value(api_bytes *rest, code_range range, byte_buffer *text) {
    if (range.kind == TEXT)
        return spell_text(rest, text);
    uint64_t bits;
    if (!take_bits(rest, range.size, &bits) || (range.kind == CHUNK && bits > rest->size))
        return false;
    double number;
    memcpy(&number, &bits, sizeof number);
    const uint64_t sign = UINT64_C(1) << (8 * range.size - 1);
    if (range.kind == INTEGER)
        number = (double)(bits & ~sign) - (double)(bits & sign);
    if (range.kind == CHUNK)
        scan_take(rest, bits);
    else if (isfinite(number))
        write_number(text, number);
    else
        buffer_text(text, "no number");
    return true;
}

static bool ends_in_eof(const byte_buffer *text) {
    static const char mark[] = "\n0\nEOF\n";
    return text->size >= strlen(mark) &&
           memcmp(text->data + text->size - strlen(mark), mark, strlen(mark)) == 0;
}

bool dxf_spell_binary(file_reader *input, api_bytes body, byte_buffer *text) {
    api_bytes rest = body;
    scan_take(&rest, sizeof sentinel);
    const bool short_codes = rest.size > 1 && rest.data[0] == '\0' && rest.data[1] != '\0';
    while (rest.size && !ends_in_eof(text)) {
        const size_t offset = body.size - rest.size;
        uint64_t code = 0;
        const bool has_code = take_code(&rest, short_codes, &code);
        write_count(text, code);
        buffer_char(text, '\n');
        if (!has_code || !spell_value(&rest, range_of((int)code), text))
            return reader_malformed(input, "The binary DXF file is cut short, in the tag at byte %zu.",
                                    offset);
        buffer_char(text, '\n');
    }
    return buffer_string(text) || reader_no_memory(input);
}
