#include "formats/common/encoding.h"
#include "formats/common/scan.h"
#include "formats/reading.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#define BYTES(literal) ((api_bytes){literal, sizeof(literal) - 1})

static int sniffed(const char *body, const char *type) {
    drawing_source source;
    read_error error;
    return sniff_source(text_of(body), text_of(type), &source, &error) ? (int)source : -1;
}

Test(source, a_type_that_says_something_decides) {
    cr_expect_eq(sniffed("1 2", "Application/JSON; charset=utf-8"), SOURCE_JSON);
    cr_expect_eq(sniffed("{1, 2}", "text/csv"), SOURCE_TABLE);
    cr_expect_eq(sniffed("", "image/vnd.dxf"), SOURCE_DXF);
    cr_expect_eq(sniffed("<svg/>", "multipart/form-data; boundary=x"), -1);
}

Test(source, otherwise_the_content_does) {
    cr_expect_eq(sniffed(" {\"curve\":1}", "text/plain"), SOURCE_JSON);
    cr_expect_eq(sniffed("\xEF\xBB\xBF\n<svg/>", "application/x-www-form-urlencoded"), SOURCE_SVG);
    cr_expect_eq(sniffed("  0\r\nSECTION\r\n", NULL), SOURCE_DXF);
    cr_expect_eq(sniffed("0 0\n1 1\n", NULL), SOURCE_TABLE);
    cr_expect_eq(sniffed("{0, 0, 0}\n{1, 1, 0}\n", NULL), SOURCE_TABLE);
    cr_expect_eq(sniffed("[[0, 0], [1, 1]]", NULL), SOURCE_JSON);
    cr_expect_eq(sniffed("[0, 0]\n", NULL), SOURCE_JSON);
    cr_expect_eq(sniffed("// rib 4\n{\"curve\": [\n0, 0,\n1, 1", NULL), SOURCE_JSON);
    cr_expect_eq(sniffed("```xml\n<svg/>\n```", NULL), SOURCE_SVG);
    cr_expect_eq(sniffed("# only a comment", NULL), SOURCE_TABLE);
    cr_expect_eq(sniffed("999\ndxflib 3.17\n  0\nSECTION\n", NULL), SOURCE_DXF);
    cr_expect_eq(sniffed("999\n0 0\n1 1\n", NULL), SOURCE_TABLE);
}

Test(source, other_formats_are_refused_by_name) {
    expect_refusal(read_bytes(BYTES("AC1032\0\0\0\0\0"), NULL), "unsupported_media_type", 0, "DWG");
    expect_refusal(read_text("%PDF-1.7"), "unsupported_media_type", 0, "PDF");
}

Test(source, every_format_reads_in_utf16_with_or_without_a_mark) {
    static const char *const files[] = {
        "<?xml version='1.0' encoding='utf-8'?><svg><line id='0' x2='1'/></svg>",
        "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n0\n20\n0\n11\n1\n21\n0\n0\nENDSEC",
        "x\ty\r\n0\t0\r\n1\t0\r\n"};
    for (int variant = 0; variant < 12; variant++) {
        int big_endian = variant % 2, marked = variant / 2 % 2;
        char wide[256] = {0};
        size_t size = marked ? 2 : 0;
        if (marked) {
            wide[big_endian] = '\xFF';
            wide[!big_endian] = '\xFE';
        }
        for (const char *c = files[variant / 4]; *c; c++, size += 2)
            wide[size + (size_t)big_endian] = *c;
        expect_read(read_bytes((api_bytes){wide, size}, NULL), variant < 8 ? "0: 0,0 1,0" : "0,0 1,0");
    }
}

Test(source, decoding_unicode) {
    api_bytes text;
    char *owned;
    read_error error;
    cr_assert(decode_unicode(BYTES("\xEF\xBB\xBF{}"), &text, &owned, &error));
    cr_expect(text_is(text, "{}") && !owned);
    cr_assert(decode_unicode(BYTES("\xFF\xFE\x3D\xD8\x00\xDE"), &text, &owned, &error));
    cr_expect(text_is(text, "😀"));
    free(owned);
    cr_expect_not(decode_unicode(BYTES("\xFF\xFE\n\0\x3D\xD8{\0"), &text, &owned, &error));
    cr_expect(error.line == 2 && strstr(error.detail, "UTF-16LE"));
}

Test(source, numbers_round_as_strtod_does) {
    uint64_t state = 1;
    for (int i = 0; i < 20000; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        char text[80];
        double value;
        snprintf(text, sizeof text, "%.*fe%d", i % 45, (double)(state >> 11) / 7e12, i % 61 - 30);
        cr_assert(text_number(text_of(text), &value) && value == strtod(text, NULL), "%s", text);
    }
}
