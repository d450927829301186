/* The runner, in this process, with cores that the test declares idle. */
#include "base/clock.h"
#include "pool/sharing/runner.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { COUNT = 40, PATIENCE_MS = 60000 };

static core_account cores;
static share_journal journal;
static pid_t test_pid;

/* What the shares tell each other, whatever process they run in. */
static struct {
    _Atomic int worked[COUNT];
    _Atomic int by_helpers, at_work;
    _Atomic bool struck;
} * seen;

static struct {
    int signal_for_helper;
    size_t stop_after, failing_share;
    size_t taken;
} plan;

static void begin(int idle, bool resumes) {
    cores_set_idle(&cores, idle);
    plan.taken = 0;
    sharing_begin(
        &(sharing_config){.cores = &cores, .journal = &journal, .keeps_shares = true, .resumes = resumes});
}

static void set_up(void) {
    test_pid = getpid();
    plan.stop_after = COUNT;
    plan.failing_share = COUNT;
    seen = mmap(NULL, sizeof *seen, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    cr_assert(seen != MAP_FAILED && cores_create(&cores, 1) &&
              journal_attach(&journal, journal_create_file()));
}

static void tear_down(void) {
    sharing_end();
    cr_expect_eq(waitpid(-1, NULL, WNOHANG), -1, "no helper is left");
    journal_close(&journal);
    cores_close(&cores);
}

TestSuite(runner, .init = set_up, .fini = tear_down);

static bool await_count(const _Atomic int *counter, int wanted) {
    const double until = now_ms() + PATIENCE_MS;
    while (*counter < wanted && now_ms() < until)
        usleep(200);
    return *counter >= wanted;
}

/* Share i is i copies of the number i. With a context, the first waits until a helper has begun one. */
static void work_numbers(const void *context, size_t index, share_bytes *bytes) {
    seen->worked[index]++;
    if (getpid() != test_pid) {
        const bool strikes = plan.signal_for_helper && !atomic_exchange(&seen->struck, true);
        seen->by_helpers++;
        if (strikes)
            raise(plan.signal_for_helper);
    }
    if (context && index == 0)
        await_count(&seen->by_helpers, 1);
    for (size_t i = 0; i < index; i++)
        share_put(bytes, &index, sizeof index);
    bytes->failed = index == plan.failing_share;
}

static bool take_numbers(void *context, size_t index, share_bytes *bytes) {
    (void)context;
    cr_assert_eq(index, plan.taken++);
    cr_assert_eq(bytes->size, index * sizeof index);
    for (size_t i = 0, number; i < index; i++) {
        share_get(bytes, &number, sizeof number);
        cr_assert_eq(number, index);
    }
    return index != plan.stop_after;
}

static share_round numbers(bool awaits_helper) {
    return (share_round){.count = COUNT,
                         .context = awaits_helper ? &plan : NULL,
                         .work = work_numbers,
                         .take = take_numbers,
                         .expected_ms = 1000};
}

static int times_worked(void) {
    int sum = 0;
    for (int i = 0; i < COUNT; i++)
        sum += seen->worked[i];
    return sum;
}

Test(runner, takes_each_share_once_and_in_order_with_helpers) {
    begin(3, false);
    const share_round round = numbers(true);
    cr_expect(run_shares(&round));
    cr_expect_eq(plan.taken, COUNT);
    cr_expect_eq(times_worked(), COUNT);
    cr_expect_gt(seen->by_helpers, 0);
    cr_expect_eq(cores_spare(&cores), 3, "every core is given back");
}

Test(runner, forks_nothing_while_no_core_is_idle) {
    begin(0, false);
    const share_round round = numbers(false);
    cr_expect(run_shares(&round));
    cr_expect_eq(plan.taken, COUNT);
    cr_expect_eq(seen->by_helpers, 0);
}

Test(runner, ends_a_round_where_take_says_so) {
    begin(2, false);
    plan.stop_after = 7;
    const share_round round = numbers(true);
    cr_expect(run_shares(&round));
    cr_expect_eq(plan.taken, 8);
    cr_expect_eq(cores_spare(&cores), 2);
}

Test(runner, takes_nothing_from_a_share_without_memory_on) {
    begin(2, false);
    plan.failing_share = 1;
    const share_round round = numbers(true);
    cr_expect_not(run_shares(&round));
    cr_expect_eq(plan.taken, 1);
}

static void expect_one_share_lost_to(int number) {
    begin(1, false);
    plan.signal_for_helper = number;
    const share_round round = numbers(true);
    cr_expect(run_shares(&round));
    cr_expect_eq(plan.taken, COUNT);
    cr_expect_eq(times_worked(), COUNT + 1);
}

Test(runner, loses_one_share_with_a_killed_helper) {
    expect_one_share_lost_to(SIGKILL);
}

Test(runner, loses_one_share_with_a_suspended_helper) {
    expect_one_share_lost_to(SIGSTOP);
}

/* The helper finds its core wanted back during its first share. */
static void work_as_core_is_wanted(const void *context, size_t index, share_bytes *bytes) {
    if (getpid() != test_pid)
        cores_set_idle(&cores, 0);
    if (index == 0) {
        const double until = now_ms() + PATIENCE_MS;
        await_count(&seen->by_helpers, 1);
        while (cores_spare(&cores) < 0 && now_ms() < until)
            usleep(200);
    }
    work_numbers(context, index, bytes);
}

Test(runner, gives_a_core_back_after_the_current_share) {
    begin(1, false);
    share_round round = numbers(false);
    round.work = work_as_core_is_wanted;
    cr_expect(run_shares(&round));
    cr_expect_eq(plan.taken, COUNT);
    cr_expect_eq(seen->by_helpers, 1);
}

/* Gives whether another process was in such a share at the same time. */
static void work_in_company(const void *context, size_t index, share_bytes *bytes) {
    (void)context;
    (void)index;
    seen->at_work++;
    const bool met = await_count(&seen->at_work, 2);
    share_put(bytes, &met, sizeof met);
}

static bool take_company(void *context, size_t index, share_bytes *bytes) {
    (void)index;
    share_get(bytes, context, sizeof(bool));
    return *(bool *)context;
}

static void work_inner_round(const void *context, size_t index, share_bytes *bytes) {
    (void)context;
    bool met = true;
    if (index == 0) {
        await_count(&seen->by_helpers, 1);
    } else {
        seen->by_helpers++;
        const double until = now_ms() + PATIENCE_MS;
        while (!seen->at_work && now_ms() < until)
            if (cores_spare(&cores) > 0) {
                cores_set_idle(&cores,
                               2); /* the waiting process takes its core back for a moment now and then */
                run_shares(&(share_round){2, &met, work_in_company, take_company, .expected_ms = 1000});
            }
        met = met && seen->at_work;
    }
    share_put(bytes, &met, sizeof met);
}

Test(runner, lends_the_core_of_a_waiting_process_to_a_helpers_own_round) {
    begin(1, false);
    bool met = false;
    cr_expect(run_shares(&(share_round){2, &met, work_inner_round, take_company, .expected_ms = 1000}));
    cr_expect(met);
    cr_expect_eq(seen->at_work, 2);
}

static int worked_in_second_attempt(bool portable, bool resumes) {
    begin(1, false);
    usleep(20000); /* a request's first milliseconds are not kept */
    share_round round = numbers(true);
    round.portable = portable;
    cr_assert(run_shares(&round));
    const int copy = journal_create_file();
    cr_assert(journal_copy_file(journal.fd, copy));
    sharing_end();

    cr_assert(journal_copy_file(copy, journal.fd));
    close(copy);
    begin(1, resumes);
    cr_assert(run_shares(&round));
    cr_assert_eq(plan.taken, COUNT);
    return times_worked() - COUNT;
}

Test(runner, works_no_share_that_an_earlier_worker_kept) {
    cr_expect_eq(worked_in_second_attempt(true, true), 0);
}

Test(runner, keeps_no_share_that_may_hold_an_address) {
    cr_expect_eq(worked_in_second_attempt(false, true), COUNT);
}

Test(runner, takes_nothing_from_another_requests_journal) {
    cr_expect_eq(worked_in_second_attempt(true, false), COUNT);
}
