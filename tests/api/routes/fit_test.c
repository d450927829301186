#include "call.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void expect_same_answer(const char *body, api_request other, const char *other_body) {
    const api_response *r = call((api_request){0}, body);
    cr_assert_eq(r->status, 200, "%s", r->body);
    char *wanted = strdup(r->body);
    cr_expect_str_eq(call(other, other_body)->body, wanted);
    free(wanted);
}

Test(fit_route, reads_each_spelling_of_a_request_alike) {
    const char *plain = "{" ARCH "}";
    expect_same_answer(plain, (api_request){0},
                       "\xEF\xBB\xBF{" ARCH ",'id':null,'limits':null,'pieces':null}");
    expect_same_answer(
        plain, (api_request){0},
        "{'curve':{'type':'bezier','d':null,'points':[{'x':0,'y':0,'z':0},[1,2,0],[3,2,0],[4,0,0]]}}");
    expect_same_answer("{" ARCH ",'id':'a b','tolerance':0.01,'samples':2,'limits':{'stable':true}}",
                       (api_request){.query = bytes_in("id=a+b&tolerance=1e-2&&limits%2Estable&samples=2")},
                       "{" ARCH ",'samples':2}");
}

Test(fit_route, echoes_the_id_in_answers_and_errors) {
    cr_expect(
        answer_has(call((api_request){0}, "{" ARCH ",'id':9007199254740993}"), "{'id':9007199254740993,"));
    cr_expect(answer_has(call((api_request){0}, "{'x':1,'id':'\\u00e9\\u0000'}"), "'id':'\\u00e9\\u0000'"));
    cr_expect(answer_has(call((api_request){.query = bytes_in("x=1")}, "{'id':1e2}"), "'id':1e2"));
}

Test(fit_route, counts_waiting_against_the_timeout) {
    expect_problem(call((api_request){.waited_ms = 501}, "{" ARCH ",'timeout_ms':500}"), 504, NULL, "500 ms");
}

Test(fit_route, gives_the_best_of_the_whole_drawing_where_one_path_fails) {
    const api_response *r =
        call((api_request){.query = bytes_in("format=dxf&limits.min_length=2&tolerance=0.01")},
             "{'curve':{'type':'svg_path','d':'M0 0H5M0 1H1M0 2H7'}}");
    cr_assert_eq(r->status, 422, "%s", r->body);
    cr_expect_str_eq(r->code, "limits_not_met");
    cr_expect_str_eq(r->content_type, "application/problem+json");
    cr_expect(answer_has(r, "'detail':'path 1: ") && answer_has(r, "'failed_paths':[1],'best':{"), "%s",
              r->body);
    cr_expect(answer_has(r, "'point':[7,2]"), "%s", r->body);
}

static const api_response *call_item(const char *defaults, const char *body) {
    char *text = double_quoted(defaults);
    const api_response *r =
        call((api_request){.route = API_ITEM, .index = 7, .defaults = bytes_in(text)}, body);
    free(text);
    return r;
}

static void expect_item(const char *defaults, const char *item, const char *alone) {
    const api_response *r = call((api_request){0}, alone);
    char *wanted = NULL;
    cr_assert(asprintf(&wanted, "{\"index\":7,%.*s", (int)r->size - 2, r->body + 1) > 0);
    cr_expect_str_eq(call_item(defaults, item)->body, wanted);
    free(wanted);
}

Test(item_route, is_the_fit_with_its_defaults_and_its_index) {
    expect_item("{'samples':2,'blade':{'length':9,'stiffness':1}}",
                "{" ARCH ",'samples':null,'blade':{'length':8}}",
                "{" ARCH ",'samples':2,'blade':{'length':8,'stiffness':1}}");
    expect_item("{'tolerance':0.001}", "{" ARCH ",'pieces':2}", "{" ARCH ",'pieces':2}");
}

Test(item_route, fails_with_its_index_and_id) {
    const api_response *r = call_item("", "{'id':'b','curve':");
    cr_expect_eq(r->status, 400);
    cr_expect(answer_has(r, "{'index':7,'id':'b','error':{'type':") && !strchr(r->body, '\n'), "%s", r->body);
    cr_expect(answer_has(call_item("", "<svg/>"), "{'index':7,'id':null,'error':"));

    api_response lost =
        api_item_problem(3, bytes_in("{\"curve\":{},\"id\":1.0}"), "worker_failed", "a\n\"\xFF");
    cr_expect_eq(lost.status, 500);
    cr_expect(answer_has(&lost, "{'index':3,'id':1.0,'error':"), "%s", lost.body);
    cr_expect(answer_has(&lost, "'detail':'a\\u000a\\'\xEF\xBF\xBD'"), "%s", lost.body);
    api_response_free(&lost);
}
