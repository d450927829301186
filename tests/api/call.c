#include "call.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *double_quoted(const char *text) {
    char *copy = strdup(text);
    for (char *c = copy; (c = strchr(c, '\''));)
        *c = '"';
    return copy;
}

api_bytes bytes_in(const char *text) {
    return (api_bytes){text, strlen(text)};
}

const api_response *call(api_request request, const char *body) {
    static api_response response;
    api_response_free(&response);
    api_limits defaults = api_default_limits(), *limits = &request.limits;
    limits->max_points = limits->max_points ? limits->max_points : defaults.max_points;
    limits->max_pieces = limits->max_pieces ? limits->max_pieces : defaults.max_pieces;
    limits->max_answer_points =
        limits->max_answer_points ? limits->max_answer_points : defaults.max_answer_points;

    char *text = double_quoted(body);
    request.body = bytes_in(text);
    response = api_handle(&request);
    free(text);
    return &response;
}

bool answer_has(const api_response *response, const char *text) {
    char *wanted = double_quoted(text);
    bool found = strstr(response->body, wanted);
    free(wanted);
    return found;
}

void expect_problem(const api_response *response, int status, const char *pointer, const char *words) {
    char member[200];
    snprintf(member, sizeof member, "'pointer':'%s'", pointer ? pointer : "");
    bool points_right = pointer ? answer_has(response, member) : !answer_has(response, "'pointer'");
    cr_expect(response->status == status && points_right && answer_has(response, words),
              "wanted %d, %s and \"%s\", but got %.600s", status, member, words, response->body);
}
