#include "call.h"

#include <criterion/criterion.h>
#include <math.h>

static void note_timeout(void *context, double timeout_ms) {
    *(double *)context = timeout_ms;
}

static double timeout_of(bool untimed, const char *body) {
    double timeout_ms = 0;
    const api_request request = {
        .limits.untimed = untimed, .on_timeout_known = note_timeout, .context = &timeout_ms};
    cr_assert_eq(call(request, body)->status, 200);
    return timeout_ms;
}

Test(time_limit, is_none_for_an_untimed_caller_unless_the_request_has_one) {
    cr_expect_eq(timeout_of(false, "{" ARCH "}"), 30000);
    cr_expect_eq(timeout_of(true, "{" ARCH "}"), INFINITY);
    cr_expect_eq(timeout_of(true, "{'timeout_ms':90000," ARCH "}"), 90000);
}

Test(time_limit, is_cut_short_by_an_allowance) {
    expect_problem(call((api_request){.allowance_ms = 1e-9}, "{" ARCH "}"), 504, NULL, "timeout_ms");
}
