#include "base/clock.h"
#include "base/problem.h"
#include "fake_worker.h"

#include <criterion/criterion.h>

TestSuite(worker_pool, .fini = fake_pool_close);

typedef struct {
    pool_task task;
    api_response answer;
    int place; /* among the answers, from 1 */
} probe;

static int answers;

static void on_answer(pool_task *task, api_response answer) {
    probe *p = CONTAINER_OF(task, probe, task);
    cr_assert_eq(p->place, 0, "answered twice");
    p->answer = answer;
    p->place = ++answers;
}

static void submit(probe *p, pool_lane *lane, const char *body) {
    *p = (probe){{.request = {.route = lane ? API_ITEM : API_FIT, .body = bytes_of(body)},
                  .arrived_ms = now_ms(),
                  .on_answer = on_answer},
                 .place = 0};
    pool_submit(fake_pool, lane, &p->task);
}

/* `outcome` is an error's code, or the body. */
static void expect(probe *p, const char *outcome) {
    while (!p->place)
        fake_pool_turn();
    cr_expect_str_eq(p->answer.code ? p->answer.code : p->answer.body, outcome);
    api_response_free(&p->answer);
}

static void await_busy_workers(size_t count) {
    do
        fake_pool_turn();
    while (pool_statistics(fake_pool).busy != count);
}

Test(worker_pool, carries_requests_and_answers_larger_than_its_shared_memory) {
    static char large[3 << 20];
    for (size_t i = 0; i + 1 < sizeof large; i++)
        large[i] = (char)('A' + i % 23);
    fake_pool_open(1, 8);
    probe before, big, after;
    submit(&before, NULL, "before");
    submit(&big, NULL, large);
    submit(&after, NULL, "after");
    expect(&before, "before");
    expect(&after, "after");
    cr_expect(big.answer.size == sizeof large - 1 && strcmp(big.answer.body, large) == 0);
    api_response_free(&big.answer);
}

Test(worker_pool, tries_again_where_a_worker_dies) {
    fake_pool_open(1, 8);
    fake_create_file();
    probe unlucky;
    submit(&unlucky, NULL, fake_order("crash"));
    expect(&unlucky, fake_order("crash"));
    cr_expect_eq(pool_statistics(fake_pool).restarts, 1);
}

Test(worker_pool, works_only_the_lost_share_again_where_a_worker_dies) {
    fake_pool_open(1, 8);
    probe unlucky;
    submit(&unlucky, NULL, fake_order("shares"));
    expect(&unlucky, "11 worked");
    cr_expect_eq(pool_statistics(fake_pool).restarts, 1);
}

Test(worker_pool, fails_only_the_item_that_kills_two_workers) {
    fake_pool_open(2, 8);
    pool_lane lane;
    pool_lane_open(fake_pool, &lane, NULL);
    probe items[100];
    for (int i = 0; i < 100; i++)
        submit(&items[i], &lane, i == 17 ? "crash" : "fine");
    for (int i = 0; i < 100; i++)
        expect(&items[i], i == 17 ? "worker_failed" : "fine");
    cr_expect_eq(pool_statistics(fake_pool).restarts, 2);
    pool_lane_close(fake_pool, &lane);
}

Test(worker_pool, kills_a_worker_that_is_stuck_past_its_timeout) {
    fake_pool_open(1, 8);
    probe stuck, next;
    submit(&stuck, NULL, "hang");
    submit(&next, NULL, "next");
    expect(&stuck, "timeout");
    expect(&next, "next");
    cr_expect_eq(pool_statistics(fake_pool).restarts, 1);
}

Test(worker_pool, times_out_a_request_that_is_still_in_the_queue) {
    fake_pool_open(1, 8);
    probe slow, hurried;
    submit(&slow, NULL, fake_order("await"));
    submit(&hurried, NULL, "{\"timeout_ms\": 20}");
    hurried.task.request.route = API_SURFACE; /* or the express worker would take it */
    expect(&hurried, "timeout");
    fake_create_file();
    expect(&slow, fake_order("await"));
}

Test(worker_pool, lets_no_slow_request_hold_up_those_in_its_chunk) {
    fake_pool_open(2, 8);
    probe all[6];
    for (int i = 0; i < 6; i++)
        submit(&all[i], NULL, i == 1 ? fake_order("await") : "quick");
    for (int i = 0; i < 6; i++)
        if (i != 1)
            expect(&all[i], "quick");
    fake_create_file();
    expect(&all[1], fake_order("await"));
}

Test(worker_pool, puts_single_requests_ahead_of_items) {
    fake_pool_open(1, 8);
    pool_lane lane;
    pool_lane_open(fake_pool, &lane, NULL);
    probe item, single;
    submit(&item, &lane, "item");
    submit(&single, NULL, "single");
    expect(&item, "item");
    expect(&single, "single");
    cr_expect_eq(single.place, 1);
    pool_lane_close(fake_pool, &lane);
}

Test(worker_pool, answers_a_single_request_while_every_worker_has_a_slow_item) {
    fake_pool_open(1, 8);
    pool_lane lane;
    pool_lane_open(fake_pool, &lane, NULL);
    probe item, single;
    submit(&item, &lane, fake_order("await"));
    await_busy_workers(1);
    submit(&single, NULL, "single");
    expect(&single, "single");
    cr_expect_eq(pool_statistics(fake_pool).workers, 2);

    fake_create_file();
    expect(&item, fake_order("await"));
    pool_lane_close(fake_pool, &lane);
    fake_pool_turn();
    cr_expect_eq(pool_statistics(fake_pool).workers, 1, "the reserve goes with the last batch");
}

Test(worker_pool, gives_a_late_small_batch_its_turn) {
    fake_pool_open(1, 8);
    pool_lane early, late;
    pool_lane_open(fake_pool, &early, NULL);
    pool_lane_open(fake_pool, &late, NULL);
    static probe many[2000], one;
    for (int i = 0; i < 2000; i++)
        submit(&many[i], &early, "many");
    submit(&one, &late, "one");
    expect(&one, "one");
    cr_expect_leq(one.place, 257, "after one chunk of the other");
    for (int i = 0; i < 2000; i++)
        expect(&many[i], "many");
    pool_lane_close(fake_pool, &early);
    pool_lane_close(fake_pool, &late);
}

Test(worker_pool, frees_the_worker_of_a_cancelled_request) {
    fake_pool_open(1, 8);
    probe cancelled, next;
    submit(&cancelled, NULL, fake_order("await"));
    await_busy_workers(1);
    pool_cancel(&cancelled.task);
    submit(&next, NULL, "next");
    expect(&next, "next");
    cr_expect_eq(cancelled.place, 0);
    cr_expect_eq(pool_statistics(fake_pool).restarts, 0, "that is no fault");
}

Test(worker_pool, has_room_for_its_queue_and_its_free_workers) {
    fake_pool_open(2, 3);
    probe all[6];
    int taken = 0;
    while (taken < 6 && pool_has_room(fake_pool))
        submit(&all[taken++], NULL, "fine");
    cr_expect_eq(taken, 5);
    for (int i = 0; i < taken; i++)
        expect(&all[i], "fine");
}

Test(worker_pool, answers_everything_when_it_gives_up) {
    fake_pool_open(1, 8);
    probe running, waiting;
    submit(&running, NULL, fake_order("await"));
    await_busy_workers(1);
    submit(&waiting, NULL, "waiting");
    pool_give_up(fake_pool);
    expect(&running, "shutting_down");
    expect(&waiting, "shutting_down");
}
