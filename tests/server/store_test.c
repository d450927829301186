/* Runs on SQLite, or on the empty database that $ELASTICA_TEST_DATABASE names. */
#include "base/problem.h"
#include "store/store.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <unistd.h>

enum { ITEMS = 12, FIRST_CHUNK = 8, AN_HOUR_MS = 3600000 };

static char folder[] = "/tmp/elastica-store-XXXXXX", path[64];
static store_config configs[2];
static job_store first, second; /* two daemons */
static job_progress job;

static void submit_job(void) {
    memory_budget memory = {0};
    item_list *items =
        item_list_new(&(item_list_config){{NULL, &memory}, 100, 100}, bytes_of("application/x-ndjson"));
    api_response problem;
    for (int i = 0; i < ITEMS; i++)
        cr_assert(item_list_feed(items, bytes_of("{}\n"), &problem));
    cr_assert(item_list_finish(items, (api_bytes){0}, &problem));
    cr_assert_eq(store_submit(&first, items, NULL, &job), STORE_OK, "%s", first.db.error);
    item_list_free(items);
}

static void open_stores(void) {
    cr_assert_not_null(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/jobs.db", folder);
    const char *named = getenv("ELASTICA_TEST_DATABASE");
    for (int i = 0; i < 2; i++) {
        configs[i] = (store_config){
            .location = named ? named : path, .quota = 1 << 30, .ttl_ms = AN_HOUR_MS, .lease_ms = AN_HOUR_MS};
        job_store *s = i ? &second : &first;
        *s = store_new(&configs[i]);
        cr_assert(store_id_draw(&configs[i].owner) && store_connect(s) == STORE_OK, "%s", s->db.error);
    }
    submit_job();
}

static void close_stores(void) {
    store_disconnect(&first);
    store_disconnect(&second);
    unlink(path);
    rmdir(folder);
}

TestSuite(job_store, .init = open_stores, .fini = close_stores);

/* Only its place is kept. */
static job_chunk claim(job_store *s) {
    job_chunk chunk;
    cr_assert_eq(store_claim(s, &job.id, &chunk), STORE_OK, "%s", s->db.error);
    job_chunk_release(&chunk);
    return chunk;
}

/* A result for each letter. */
static store_status save(job_store *s, const job_chunk *chunk, const char *letters) {
    chunk_results results = {.count = strlen(letters)};
    for (; *letters; letters++)
        buffer_printf(&results.lines, "%c\n", *letters);
    store_status status = store_save(s, chunk, &results);
    buffer_release(&results.lines);
    return status;
}

static void expect_results(uint64_t from, const char *expected, uint64_t done) {
    byte_buffer lines = {0};
    cr_expect_eq(store_results(&second, &job, &(results_place){.index = from}, &lines), STORE_OK);
    cr_expect_str_eq(buffer_string(&lines), expected);
    cr_expect_eq(job.done, done);
    buffer_release(&lines);
}

Test(job_store, leases_each_chunk_to_one_daemon) {
    job_chunk mine = claim(&first), none;
    cr_expect_eq(mine.first, 0);
    cr_expect_eq(claim(&second).first, FIRST_CHUNK);
    cr_expect_eq(store_claim(&second, &job.id, &none), STORE_MISSING);
    store_release(&second, &mine);
    cr_expect_eq(store_claim(&second, &job.id, &none), STORE_MISSING, "only its owner can release it");
    store_release(&first, &mine);
    cr_expect_eq(claim(&second).first, 0);
}

Test(job_store, takes_a_repeated_save_once) {
    job_chunk chunk = claim(&first);
    cr_expect_eq(save(&first, &chunk, "ab"), STORE_OK);
    cr_expect_eq(save(&first, &chunk, "abc"), STORE_MISSING);
    cr_expect_eq(save(&first, &chunk, "abcdefgh"), STORE_MISSING);
    expect_results(0, "a\nb\n", 2);
}

Test(job_store, takes_nothing_from_a_daemon_whose_lease_has_passed_on) {
    configs[0].lease_ms = 0;
    job_chunk stale = claim(&first);
    cr_expect_eq(save(&first, &stale, "abcde"), STORE_OK, "nobody else has it yet");
    stale.next = 5;
    job_chunk taken_over = claim(&second);
    cr_expect_eq(taken_over.next, 5);
    cr_expect_eq(save(&first, &stale, "XYZ"), STORE_MISSING);
    cr_expect_eq(save(&second, &taken_over, "fgh"), STORE_OK);
    expect_results(3, "d\ne\nf\ng\nh\n", 8);
}

Test(job_store, turns_down_a_late_save_for_a_finished_job_without_a_fault) {
    configs[0].lease_ms = 0;
    job_chunk stale = claim(&first);
    job_chunk early = claim(&second);
    job_chunk late = claim(&second);
    cr_expect_eq(save(&second, &early, "abcdefgh"), STORE_OK);
    cr_expect_eq(save(&second, &late, "ijkl"), STORE_OK);
    cr_expect_eq(save(&first, &stale, "X"), STORE_MISSING, "%s", first.db.error);
    expect_results(10, "k\nl\n", ITEMS);
}

Test(job_store, gives_results_only_up_to_a_gap) {
    job_chunk early = claim(&first), late = claim(&second);
    cr_expect_eq(save(&second, &late, "ijkl"), STORE_OK);
    cr_expect_eq(save(&first, &early, "abcdefg"), STORE_OK);
    expect_results(6, "g\n", 11);
    expect_results(7, "", 11);
    early.next = 7;
    cr_expect_eq(save(&first, &early, "h"), STORE_OK);
    expect_results(6, "g\nh\ni\nj\nk\nl\n", ITEMS);
}

Test(job_store, gives_long_results_a_bounded_stretch_at_a_time) {
    const size_t row = 128 << 10, sizes[FIRST_CHUNK] = {2, row, row + 1, 2, 2, 9 * row, 2 * row, 2};
    size_t offsets[FIRST_CHUNK];
    chunk_results results = {.count = FIRST_CHUNK};
    for (size_t i = 0; i < FIRST_CHUNK; i++) {
        offsets[i] = results.lines.size;
        buffer_printf(&results.lines, "%*zu\n", (int)sizes[i] - 1, i);
    }
    job_chunk chunk = claim(&first);
    cr_assert_eq(store_save(&first, &chunk, &results), STORE_OK, "%s", first.db.error);
    for (size_t from = 0; from < FIRST_CHUNK; from++) {
        size_t at = offsets[from];
        for (results_place place = {.index = from}; place.index < FIRST_CHUNK;) {
            byte_buffer lines = {0};
            cr_assert_eq(store_results(&second, &job, &place, &lines), STORE_OK);
            cr_assert(lines.size > 0 && lines.size <= 2 * row && at + lines.size <= results.lines.size);
            cr_expect_eq(memcmp(lines.data, results.lines.data + at, lines.size), 0);
            at += lines.size;
            buffer_release(&lines);
        }
        cr_expect_eq(at, results.lines.size);
    }
    buffer_release(&results.lines);
}

Test(job_store, takes_nothing_for_a_deleted_job) {
    job_chunk chunk = claim(&first);
    cr_expect_eq(store_delete(&second, &job.id), STORE_OK);
    cr_expect_eq(save(&first, &chunk, "a"), STORE_MISSING);
    cr_expect_eq(save(&first, &chunk, ""), STORE_MISSING);
    cr_expect_eq(store_progress(&first, &job), STORE_MISSING);
}
