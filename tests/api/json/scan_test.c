#include "call.h"
#include "json/scan.h"

#include <criterion/criterion.h>

static bool scans(const char *text, api_bytes *id, problem_details *p) {
    return json_scan(bytes_in(text), 1000, id, p);
}

Test(json_scan, takes_all_of_json) {
    const char *texts[] = {"0",
                           "-0.5e+10",
                           " [ ] ",
                           "{}",
                           "[true,false,null]\r\n",
                           "{\"a\":{\"b\":[1E5,\"\\\"\\\\\\/\\b\\f\\n\\r\\t\\u00e9\\ud83d\\ude00 é 😀\"]}}"};
    api_bytes id;
    problem_details p;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        cr_expect(scans(texts[i], &id, &p), "%s: %s", texts[i], p.detail);
}

Test(json_scan, refuses_what_cjson_lets_through) {
    const char *texts[] = {
        "",
        " ",
        "{} x",
        "{}{}",
        "[1,]",
        "{\"a\":1,}",
        "01",
        "1.",
        ".5",
        "+1",
        "1e",
        "-",
        "NaN",
        "Infinity",
        "tru",
        "'a'",
        "\"a\tb\"",
        "\"\\x\"",
        "\"\\u12\"",
        "\"\\ud800\"",
        "\"\\udc00\\ud800\"",
        "\"a\\u0000b\"",
        "\"\xC0\xAF\"",
        "\"\xED\xA0\x80\"",
        "\"\xE9\"",
        "\"\xF4\x90\x80\x80\"",
        "[1\f]",
        "{a:1}",
        "[1 2]",
        "\"a",
    };
    api_bytes id;
    problem_details p;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        cr_expect(!scans(texts[i], &id, &p) && strcmp(p.code, "malformed") == 0, "%s", texts[i]);
}

Test(json_scan, tells_the_line_and_column_with_any_line_ends) {
    api_bytes id;
    problem_details p;
    cr_assert_not(scans("[\r\n1,\r2,\n\"é\" x]", &id, &p));
    cr_assert_eq(p.line, 4);
    cr_assert(strstr(p.detail, "column 5"), "%s", p.detail);
}

Test(json_scan, bounds_depth_and_values) {
    char text[2 * JSON_MAX_DEPTH + 2];
    memset(text, '[', JSON_MAX_DEPTH + 1);
    memset(text + JSON_MAX_DEPTH + 1, ']', JSON_MAX_DEPTH + 1);
    api_bytes id;
    problem_details p;
    cr_assert(json_scan((api_bytes){text + 1, sizeof text - 2}, 100, &id, &p));
    cr_assert_not(json_scan((api_bytes){text, sizeof text}, 100, &id, &p));
    cr_assert(json_scan(bytes_in("[1,2]"), 3, &id, &p));
    cr_assert_not(json_scan(bytes_in("[1,2,3]"), 3, &id, &p));
    cr_assert_str_eq(p.code, "too_large");
}

Test(json_scan, finds_the_id_as_it_was_written) {
    const char *cases[][2] = {
        {"{\"id\": 12345678901234567890123 }", "12345678901234567890123"},
        {"{\"a\":{\"id\":1},\"id\":1.50}", "1.50"},
        {"{\"\\u0069d\":\"a\\u0000b\"}", "\"a\\u0000b\""},
        {"{\"id\":\"cut\",\"curve\":{", "\"cut\""},
        {"{\"id\":12", ""},
        {"{\"id\":[1]}", ""},
        {"[{\"id\":1}]", ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        api_bytes id;
        problem_details p;
        scans(cases[i][0], &id, &p);
        cr_expect(id.size == strlen(cases[i][1]) && (!id.size || memcmp(id.data, cases[i][1], id.size) == 0),
                  "%s", cases[i][0]);
    }
}
