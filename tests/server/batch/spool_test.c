#include "batch/spool.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <sys/resource.h>

enum { TOTAL = 1000000, STEP = 7001 };

static char bytes[TOTAL];

/* Returns how much it took. */
static size_t fill(body_spool *s) {
    for (size_t i = 0; i < TOTAL; i++)
        bytes[i] = (char)(i * 31 + i / 251);
    for (size_t at = 0; at < TOTAL; at += STEP)
        if (!spool_append(s, bytes + at, at + STEP < TOTAL ? STEP : TOTAL - at))
            return at;
    return TOTAL;
}

static void expect_to_read_back(body_spool *s) {
    for (size_t at = 0, size = 1; at + size <= TOTAL; at += size, size = size * 7 % 90001)
        cr_assert_arr_eq(spool_read(s, at, size), bytes + at, size);
    cr_expect_arr_eq(spool_read(s, 0, TOTAL), bytes, TOTAL);
    cr_expect_null(spool_read(s, TOTAL - 1, 2));
}

Test(body_spool, needs_no_memory_with_a_folder) {
    memory_budget memory = {0};
    body_spool s = spool_new((spool_place){NULL, &memory});
    cr_assert_eq(fill(&s), TOTAL);
    expect_to_read_back(&s);
    spool_release(&s);
}

Test(body_spool, uses_the_budget_without_one) {
    memory_budget memory = {.limit = TOTAL};
    body_spool first = spool_new((spool_place){"/dev/null/none", &memory}), second = first;
    cr_assert_eq(fill(&first), TOTAL);
    expect_to_read_back(&first);
    cr_expect_lt(fill(&second), 70000);
    spool_release(&first);
    spool_release(&second);
    cr_expect_eq(memory.used, 0);
}

Test(body_spool, goes_on_in_memory_where_its_disk_fills) {
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){300000, before.rlim_max});
    memory_budget memory = {.limit = TOTAL};
    body_spool s = spool_new((spool_place){NULL, &memory});
    size_t taken = fill(&s);
    setrlimit(RLIMIT_FSIZE, &before);

    cr_assert_eq(taken, TOTAL);
    cr_expect(s.file_size > 0 && memory.used == TOTAL - s.file_size);
    expect_to_read_back(&s);
    spool_release(&s);
}
