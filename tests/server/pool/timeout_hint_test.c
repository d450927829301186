#include "base/problem.h"
#include "pool/peek.h"

#include <criterion/criterion.h>

Test(timeout_hint, reads_only_the_request_s_own_timeout) {
    const struct {
        const char *body, *query;
        double ms;
    } cases[] = {
        {"{\"timeout_ms\":250}", NULL, 250},
        {"{\"curve\":{\"points\":[[0,0]]},\n \"timeout_ms\" : 1.5e3 }", NULL, 1500},
        {"{\"id\":\"timeout_ms\",\"timeout_ms\":7}", NULL, 7},
        {"{\"id\":\"\\\"timeout_ms\\\":5 {\",\"timeout_ms\":9}", NULL, 9},
        {"{\"limits\":{\"timeout_ms\":5}}", NULL, 30000},
        {"{\"timeout_ms\":-5}", NULL, 30000},
        {"{\"timeout_ms\":null}", "timeout_ms=40", 40},
        {"{\"timeout_ms\"", NULL, 30000},
        {"<svg/>", "tolerance=1&timeout_ms=90000", 90000},
        {"", "no_timeout_ms=5", 30000},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        api_request request = {.body = bytes_of(cases[i].body), .query = bytes_of(cases[i].query)};
        cr_expect_eq(timeout_hint_ms(&request), cases[i].ms, "case %zu", i);
    }
}
