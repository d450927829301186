#include "base/problem.h"
#include "batch/run.h"
#include "fake_worker.h"

#include <criterion/criterion.h>
#include <stdio.h>

TestSuite(batch_run, .fini = fake_pool_close);

static const char *first_item, *other_items; /* NULL for the item's index */

static bool read_item(void *source, uint64_t index, batch_item *item) {
    (void)source;
    static char number[24];
    snprintf(number, sizeof number, "%d", (int)index);
    const char *text = index == 0 ? first_item : other_items;
    *item = (batch_item){.text = bytes_of(text ? text : number)};
    return true;
}

static batch_run *start(uint64_t count) {
    return batch_run_start(fake_pool, &(batch_run_config){.end = count, .read = read_item});
}

static api_response next_result(batch_run *run) {
    api_response result;
    while (!batch_run_take(run, &result))
        fake_pool_turn();
    return result;
}

static void turn_until_busy(size_t workers) {
    do {
        fake_pool_turn();
        pool_step(fake_pool);
    } while (pool_statistics(fake_pool).busy != workers);
}

Test(batch_run, keeps_the_order_across_workers) {
    fake_pool_open(3, 8);
    batch_run *run = start(20000);
    long misplaced = 0;
    for (long index = 0; index < 20000; index++) {
        api_response result = next_result(run);
        misplaced += strtol(result.body, NULL, 10) != index;
        api_response_free(&result);
    }
    cr_expect_eq(misplaced, 0);
    cr_expect(batch_run_finished(run));
    batch_run_free(run);
}

Test(batch_run, works_only_a_bounded_way_ahead_of_its_reader) {
    fake_pool_open(2, 8);
    other_items = "bytes 100000";
    batch_run *run = start(1000);
    turn_until_busy(0);
    cr_expect_geq(batch_run_unanswered(run), 900, "at most 10 MB of results wait");
    size_t bytes = 0;
    while (!batch_run_finished(run)) {
        api_response result = next_result(run);
        bytes += result.size;
        api_response_free(&result);
    }
    cr_expect_eq(bytes, 1 + 999 * 100000);
    batch_run_free(run);
}

Test(batch_run, works_only_a_bounded_way_past_a_slow_item) {
    fake_pool_open(2, 8);
    first_item = fake_order("await");
    other_items = "bytes 100000";
    batch_run *run = start(1000);
    while (batch_run_unanswered(run) > 950)
        fake_pool_turn();
    turn_until_busy(1);
    cr_expect_geq(batch_run_unanswered(run), 900);
    fake_create_file();
    api_response result = next_result(run);
    cr_expect_str_eq(result.body, first_item);
    api_response_free(&result);
    batch_run_free(run);
}
