/* Calls api_handle() with C strings. In a body or an expected text, ' stands for ". */
#ifndef TESTS_API_CALL_H
#define TESTS_API_CALL_H

#include "api.h"

#define ARCH "'curve':{'type':'bezier','points':[[0,0],[1,2],[3,2],[4,0]]}"

/* In memory to free(). */
char *double_quoted(const char *text);

api_bytes bytes_in(const char *text);

/* Limits that are 0 become the defaults. The response lasts until the next call. */
const api_response *call(api_request request, const char *body);

bool answer_has(const api_response *response, const char *text);

/* `pointer` is NULL for none. */
void expect_problem(const api_response *response, int status, const char *pointer, const char *words);

#endif
