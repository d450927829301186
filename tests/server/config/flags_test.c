#include "config/settings.h"

#include <criterion/criterion.h>

static daemon_settings chosen;
static char error[400];

#define READ(...) read_arguments((char *[]){"elasticad", __VA_ARGS__, NULL})

static bool read_arguments(char **argv) {
    int argc = 0;
    while (argv[argc])
        argc++;
    return settings_read(&chosen, argc, argv, error, sizeof error);
}

Test(flags, default_to_the_contract_s_limits) {
    cr_assert(READ(NULL));
    cr_expect_str_eq(chosen.listen, "127.0.0.1:8080");
    cr_expect_eq(chosen.limits.max_body_bytes, 16 << 20);
    cr_expect_eq(chosen.max_batch_bytes, 256 << 20);
    cr_expect_eq(chosen.limits.max_points, 200000);
    cr_expect_eq(chosen.limits.max_answer_points, 2000000);
    cr_expect_geq(chosen.queue, 256);
    cr_expect_geq(chosen.workers, 1);
}

Test(flags, win_over_variables) {
    setenv("ELASTICA_QUEUE", "5", 1);
    setenv("ELASTICA_WORKERS", "not a number", 1);
    setenv("ELASTICA_CORS_ORIGIN", "https://old.example", 1);
    setenv("ELASTICA_TOKEN_FILE", "", 1);
    cr_assert(READ("--workers=3", "--cors-origin", "null", "--cors-origin",
                   "https://a.example/, http://b.example:81"));
    cr_expect_eq(chosen.queue, 5);
    cr_expect_eq(chosen.workers, 3);
    cr_expect_null(chosen.token_file);
    cr_assert_eq(chosen.cors.count, 3);
    cr_expect_eq(chosen.cors.origins[1].size, strlen("https://a.example"));
}

Test(flags, take_units) {
    cr_assert(READ("--max-body-bytes", "1.5MiB", "--job-quota", "2g", "--idle-timeout", "0.25", "--job-ttl",
                   "36h", "--job-lease", "750ms"));
    cr_expect_eq(chosen.limits.max_body_bytes, 1572864);
    cr_expect_eq(chosen.job_quota, 2147483648);
    cr_expect_eq(chosen.idle_timeout_ms, 250);
    cr_expect_eq(chosen.job_ttl_ms, 129600000);
    cr_expect_eq(chosen.job_lease_ms, 750);
}

Test(flags, that_are_wrong_are_named) {
    char *cases[][2] = {{"--workers", "0"},         {"--workers", "2.5"},
                        {"--workers", "0x10"},      {"--queue", "-1"},
                        {"--queue", "nan"},         {"--queue", NULL},
                        {"--max-body-bytes", "1X"}, {"--idle-timeout", "soon"},
                        {"--log-level", "loud"},    {"--cors-origin", "a.com"},
                        {"--listen", "--version"},  {"--work", "2"},
                        {"--database", ""},         {"--cors-origin", "https://a.example/page"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        cr_expect_not(READ(cases[i][0], cases[i][1]), "case %zu", i);
        cr_expect(strstr(error, cases[i][0]), "%s", error);
    }
    setenv("ELASTICA_MAX_POINTS", "many", 1);
    cr_expect_not(READ(NULL));
    cr_expect(strstr(error, "ELASTICA_MAX_POINTS"), "%s", error);
}
