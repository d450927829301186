#include "batch.h"
#include "call.h"
#include "text/buffer.h"

#include <criterion/criterion.h>
#include <stdlib.h>

typedef struct {
    api_bytes body;
    byte_buffer found;
} collector;

/* UTF-16's zero bytes are dropped. */
static void append_range(collector *c, batch_range range) {
    for (size_t i = 0; i < range.size; i++)
        buffer_append(&c->found, c->body.data + range.offset + i, c->body.data[range.offset + i] != 0);
}

static bool collect(void *context, batch_range item) {
    collector *c = context;
    append_range(c, item);
    buffer_char(&c->found, '|');
    return true;
}

/* Each item with a bar after it, then "lines" or the defaults; or else the problem. */
static char *split(api_bytes body, const char *type, size_t chunk) {
    collector c = {body, {0}};
    batch_splitter *s = batch_splitter_new(bytes_in(type), collect, &c);
    for (size_t at = 0; at < body.size; at += chunk)
        batch_feed(s, (api_bytes){body.data + at, body.size - at < chunk ? body.size - at : chunk});
    if (!batch_finish(s)) {
        api_response problem = batch_problem(s);
        buffer_text(&c.found, problem.body);
        api_response_free(&problem);
    }
    append_range(&c, batch_defaults_range(s));
    buffer_text(&c.found, batch_is_envelope(s) ? "" : "lines");
    batch_splitter_free(s);
    return buffer_string(&c.found);
}

static void expect_split(const char *type, const char *body, const char *outcome, bool whole) {
    char *text = double_quoted(body), *wanted = double_quoted(outcome);
    for (size_t chunk = 1; chunk < 10000; chunk *= 7) {
        char *found = split(bytes_in(text), type, chunk);
        cr_expect(whole ? strcmp(found, wanted) == 0 : strstr(found, wanted) != NULL, "%.200s gave %s", text,
                  found);
        free(found);
    }
    free(text);
    free(wanted);
}

Test(splitter, reads_lines_as_they_are_saved) {
    expect_split("application/x-ndjson", "\xEF\xBB\xBF{'a':1}\r\n\r\n  \n oops \r[2]",
                 "{'a':1}|oops|[2]|lines", true);
    expect_split("application/x-ndjson; charset=utf-8", "{'items':[]}\n", "{'items':[]}|lines", true);
    expect_split("application/x-ndjson", "", "lines", true);
}

Test(splitter, reads_the_envelope_in_either_order) {
    expect_split("application/json", "{'defaults':{'a':'}'},'items':[{'id':'\\'],'},[[]], 7 ,'x',null]}\n",
                 "{'id':'\\'],'}|[[]]|7|'x'|null|{'a':'}'}", true);
    expect_split("application/json", " {\n'items' : [ {} ] , 'defaults' : null}", "{}|null", true);
    expect_split("application/json", "{'\\u0069tems':[]}", "", true);
}

Test(splitter, tells_the_form_by_its_first_fields) {
    expect_split("", "{'id':'items','curve':1}\n{}", "{'id':'items','curve':1}|{}|lines", true);
    expect_split("application/json", "{'curve':1}\n{}", "{'curve':1}|{}|lines", true);
    expect_split("text/plain", "{'id':1,'cu\n{'curve':2}", "{'id':1,'cu|{'curve':2}|lines", true);
    expect_split("application/x-www-form-urlencoded", "{'items':[1]}", "1|", true);
    expect_split("", "{'name':'night','items':[1]}", "'pointer':'/name'", false);
}

Test(splitter, names_what_is_wrong_with_an_envelope) {
    const char *cases[][2] = {
        {"{'itmes':[]}", "did you mean \\'items\\'"},
        {"{'items':[],'items':[]}", "given twice"},
        {"{'items':{}}", "'pointer':'/items'"},
        {"{'defaults':{}}", "items is missing"},
        {"{'items':[1,\n]}", "'line':2"},
        {"{'items':[{'a':1}", "the body ends"},
        {"{'items':[]} {}", "nothing more"},
        {"[{'curve':1}]", "application/x-ndjson"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_split("application/json", cases[i][0], cases[i][1], false);
}

Test(splitter, goes_on_past_what_it_held_back) {
    byte_buffer body = {0}, wanted = {0};
    for (int i = 0; i < 2000; i++) {
        buffer_printf(&body, "%s{'id':%d}", i ? "," : "{'items':[", i);
        buffer_printf(&wanted, "{'id':%d}|", i);
    }
    buffer_text(&body, "]}");
    expect_split("", buffer_string(&body), buffer_string(&wanted), true);
    buffer_release(&body);
    buffer_release(&wanted);
}

Test(splitter, reads_utf16) {
    const char little[] = "\xFF\xFE{\0\n\1}\0\r\0\n\0[\0]\0", big[] = "\0{\0}\0\n\0[\0]";
    char *found = split((api_bytes){little, sizeof little - 1}, "", 3);
    cr_expect_str_eq(found, "{\n\1}|[]|lines"); /* U+010A is no line end */
    free(found);
    found = split((api_bytes){big, sizeof big - 1}, "application/x-ndjson", 1);
    cr_expect_str_eq(found, "{}|[]|lines");
    free(found);
}

Test(batch_defaults, joins_the_query_and_the_body) {
    api_response r = batch_defaults(bytes_in("limits.stable&blade.length=2&method=fast"),
                                    bytes_in("{\"limits\":{\"max_length\":1.5},\"samples\":0}"));
    cr_expect(answer_has(&r,
                         "{'method':'fast','limits':{'max_length':1.5,'stable':true},'blade':{'length':2},"
                         "'samples':0}"),
              "%s", r.body);
    api_response_free(&r);

    r = batch_defaults(bytes_in(""), bytes_in("{\"limits\":{\"stabel\":true}}"));
    expect_problem(&r, 422, "/defaults/limits/stabel", "did you mean");
    api_response_free(&r);

    r = batch_defaults(bytes_in("format=dxf"), bytes_in(""));
    expect_problem(&r, 422, "/format", "not a known query parameter");
    api_response_free(&r);
}
