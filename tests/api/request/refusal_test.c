#include "call.h"
#include "request/query.h"

#include <criterion/criterion.h>

typedef struct {
    const char *text, *pointer, *words;
} refusal;

Test(refusal, names_the_field_of_a_body) {
    const refusal cases[] = {
        {"[]", NULL, "must be an object"},
        {"{}", "/curve", "is missing"},
        {"{" ARCH ",'tolerence':1}", "/tolerence", "did you mean \\'tolerance\\'"},
        {"{" ARCH ",'Tolerance':1}", "/Tolerance", "did you mean \\'tolerance\\'"},
        {"{" ARCH ",'timeout':1}", "/timeout", "did you mean \\'timeout_ms\\'"},
        {"{" ARCH ",'a/b~':null}", "/a~1b~0", "use one of id, curve"},
        {"{" ARCH ",'stable':true}", "/stable", "write \\'limits\\': {\\'stable\\'"},
        {"{" ARCH ",'format':'svg'}", "/format", "in the query"},
        {"{" ARCH ",'tolerance':null,'tolerance':1}", "/tolerance", "twice"},
        {"{" ARCH ",'tolerance':'0.1'}", "/tolerance", "must be a number"},
        {"{" ARCH ",'tolerance':0}", "/tolerance", "above 0"},
        {"{" ARCH ",'tolerance':1e-999}", "/tolerance", "above 0"},
        {"{" ARCH ",'tolerance':1e999}", "/tolerance", "finite"},
        {"{" ARCH ",'tolerance':1,'pieces':2}", "/pieces", "not both"},
        {"{" ARCH ",'pieces':0}", "/pieces", "1 or more"},
        {"{" ARCH ",'pieces':1.5}", "/pieces", "whole"},
        {"{" ARCH ",'samples':1}", "/samples", "2 or more"},
        {"{" ARCH ",'beziers':1}", "/beziers", "true or false"},
        {"{" ARCH ",'ends':'tangent'}", "/ends", "did you mean \\'tangents\\'"},
        {"{" ARCH ",'corner_angle_deg':181}", "/corner_angle_deg", "at most 180"},
        {"{" ARCH ",'limits':[]}", "/limits", "an object"},
        {"{" ARCH ",'limits':{'max_length':-1}}", "/limits/max_length", "above 0"},
        {"{" ARCH ",'limits':{'min_length':2,'max_length':1}}", "/limits/min_length", "max_length"},
        {"{" ARCH ",'id':true}", "/id", "a string or a number"},
        {"{'curve':{'points':[]}}", "/curve/type", "is missing"},
        {"{'curve':{'type':'bezier','points':[[0,0]]}}", "/curve/points", ""},
        {"{'curve':{'type':'bezier','points':[[0,0],[1,1]],'closed':true}}", "/curve/closed", "bezier"},
        {"{'curve':{'type':'points','points':[[0,0],[1]]}}", "/curve/points/1", "an array of 1"},
        {"{'curve':{'type':'points','points':[[0,0],[1,null]]}}", "/curve/points/1/1", "not null"},
        {"{'curve':{'type':'points','points':[[0,0],{'x':1}]}}", "/curve/points/1/y", "is missing"},
        {"{'curve':{'type':'points','points':[[0,0],{'x':1,'x':1}]}}", "/curve/points/1/x", "twice"},
        {"{'curve':{'type':'points','points':[[0,0],[4,0],[2,2,1],[4,4],[0,4]]}}", "/curve/points/2", "flat"},
        {"{'curve':{'type':'nurbs','points':[[0,0],[1,1]]}}", "/curve/degree", "is missing"},
        {"{'curve':{'type':'nurbs','degree':1,'points':[[0,0],[1,1]],'knots':[0,1]}}", "/curve/knots",
         "needs 4"},
        {"{'curve':{'type':'nurbs','degree':1,'points':[[0,0],[1,1]],'weights':[1,-1]}}", "/curve/weights/1",
         ""},
        {"{'curve':{'type':'svg_path','d':'M0 0 L1'}}", "/curve/d", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_problem(call((api_request){0}, cases[i].text), 422, cases[i].pointer, cases[i].words);
}

Test(refusal, names_the_parameter_of_a_query) {
    const refusal cases[] = {
        {"tol=1", "/tol", "did you mean \\'tolerance\\'"},
        {"stable=true", "/stable", "did you mean \\'limits.stable\\'"},
        {"tolerance=0,1", "/tolerance", "must be a number"},
        {"tolerance=0x10", "/tolerance", "must be a number"},
        {"tolerance=nan", "/tolerance", "must be a number"},
        {"tolerance", "/tolerance", "must be a number"},
        {"tolerance=1&tolerance=1", "/tolerance", "twice"},
        {"limits.stable=yes", "/limits/stable", "true or false"},
        {"samples=3", "/samples", "one value in the body and another"},
        {"format=pdf", "/format", "json, svg, dxf, csv"},
        {"overlay=true", "/overlay", "needs the format svg"},
        {"layer=CUT", "/layer", "DXF"},
        {"%FF=1", "/\xEF\xBF\xBD", "not a known"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_problem(call((api_request){.query = bytes_in(cases[i].text)}, "{" ARCH ",'samples':2}"), 422,
                       cases[i].pointer, cases[i].words);
    expect_problem(call((api_request){.query = bytes_in("id=a%00")}, "{" ARCH "}"), 400, NULL, "bad escape");
}

Test(refusal, holds_each_size_limit) {
    const char *three_lines = "{'curve':{'type':'svg_path','d':'M0 0H1M0 1H1M0 2H1'},'samples':10}";
    expect_problem(call((api_request){.limits.max_points = 3}, "{" ARCH "}"), 413, "/curve/points",
                   "at most 3");
    expect_problem(call((api_request){0}, "{" ARCH ",'samples':1e9}"), 413, "/samples", "at most");
    expect_problem(call((api_request){.limits.max_pieces = 2}, three_lines), 413, NULL, "more than 2 pieces");
    expect_problem(call((api_request){.limits.max_answer_points = 29}, three_lines), 413, NULL,
                   "more than 29");
    cr_expect_eq(call((api_request){.limits = {.max_points = 100, .max_pieces = 3, .max_answer_points = 30}},
                      three_lines)
                     ->status,
                 200);
}

Test(accept, picks_the_format_by_its_weight) {
    const struct {
        const char *header;
        output_format format;
    } cases[] = {
        {"text/html,application/xml;q=0.9,*/*;q=0.8", FORMAT_JSON},
        {"*/*, IMAGE/SVG+XML", FORMAT_SVG},
        {"text/csv; q=0.5, image/vnd.dxf;q=0.6", FORMAT_DXF},
        {"application/json, text/csv", FORMAT_JSON},
        {"text/csv;charset=utf-8", FORMAT_CSV},
        {"text/csv;q=0", FORMAT_JSON},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect_eq(format_accepted(bytes_in(cases[i].header), API_FIT), cases[i].format, "%s",
                     cases[i].header);
}
