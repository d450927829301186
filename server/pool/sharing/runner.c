#include "pool/sharing/runner.h"

#include "base/clock.h"
#include "pool/sharing/helpers.h"

#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    /* A fork, and the page faults that follow it, cost each side about a millisecond. */
    WORTH_A_HELPER_MS = 2,
    /* Starting a worker takes about this long, so less work than that is not worth keeping. */
    KEEP_AFTER_MS = 10,
    CHECK_EVERY_MS = 5, /* how late a helper's death may be noticed */
};

/* What a round's processes share. */
typedef struct {
    _Atomic size_t next;    /* the first share that nobody has claimed */
    _Atomic int cores_held; /* by its helpers */
    sem_t share_done;
    _Atomic int64_t slots[]; /* for each share: its position in the journal, or minus the pid that works it */
} round_board;

/* A round in the process that runs it. */
typedef struct {
    const share_round *round;
    uint64_t key;
    round_board *board; /* NULL until a helper is wanted */
    size_t taken;
    size_t worked;    /* by this process, */
    double worked_ms; /* and in how long */
    double check_ms;  /* when to look for helpers that have died */
    share_bytes bytes;
} round_state;

/* The request, or the share that is being worked. Its rounds are named by their order in it, so a share has
 * the same key in every process and on every attempt. */
typedef struct {
    uint64_t key, rounds;
    bool quiet; /* progress is another round's to show */
} round_scope;

static sharing_config config;
static round_scope scope;
static double began_ms;
static size_t open_boards; /* a helper counts those that it was forked with, and so never reaches 0 */

/* SplitMix64's finaliser. Never 0. */
static uint64_t child_key(uint64_t parent, uint64_t number) {
    uint64_t key = parent + 0x9E3779B97F4A7C15U * (number + 1);
    key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9U;
    key = (key ^ key >> 27) * 0x94D049BB133111EBU;
    return (key ^ key >> 31) | 1;
}

static bool shows_progress(const share_round *round) {
    return config.on_progress && !scope.quiet && round->noun && round->count > 1;
}

static void show_progress(const round_state *state) {
    if (shows_progress(state->round))
        config.on_progress(state->taken, state->round->count, state->round->noun);
}

static void work_share(round_state *state, size_t index) {
    const share_round *round = state->round;
    const round_scope outer = scope;
    scope = (round_scope){.key = child_key(state->key, index), .quiet = outer.quiet || shows_progress(round)};
    state->bytes.size = 0;
    state->bytes.read = 0;
    state->bytes.failed = false;
    const double started_ms = now_ms();
    round->work(round->context, index, &state->bytes);
    state->worked_ms += now_ms() - started_ms;
    state->worked++;
    scope = outer;
}

/* Puts a share in state->bytes. Returns its position in the journal, or 0 if it is not there. */
static uint64_t obtain_share(round_state *state, size_t index, bool must_store) {
    const uint64_t key = child_key(state->key, index);
    const uint64_t inherited = journal_find(config.journal, key);
    if (inherited && journal_read(config.journal, inherited, &state->bytes))
        return inherited;
    work_share(state, index);
    const bool keeps = config.keeps_shares && state->round->portable && now_ms() - began_ms > KEEP_AFTER_MS &&
                       journal_keeps_more(config.journal);
    if (state->bytes.failed || !(keeps || must_store))
        return 0;
    return journal_add(config.journal, keeps ? key : 0, &state->bytes);
}

/* ---- Helpers ---- */

/* A helper and its parent may both try, as the round ends. Only one succeeds. */
static bool release_core(round_board *board) {
    int held = atomic_load(&board->cores_held);
    while (held > 0 && !atomic_compare_exchange_weak(&board->cores_held, &held, held - 1))
        continue;
    if (held > 0)
        cores_give_back(config.cores);
    return held > 0;
}

static _Noreturn void help(round_state *state) {
    round_board *board = state->board;
    const pid_t pid = getpid();
    scope.quiet = true;
    do {
        const size_t index = atomic_fetch_add(&board->next, 1);
        if (index >= state->round->count)
            break;
        atomic_store(&board->slots[index], -pid);
        const uint64_t position = obtain_share(state, index, true);
        if (!position)
            break; /* short of memory; the parent works the share */
        atomic_store(&board->slots[index], (int64_t)position);
        sem_post(&board->share_done);
    } while (cores_spare(config.cores) >= 0);
    release_core(board);
    helper_exit();
}

static size_t board_size(const share_round *round) {
    return sizeof(round_board) + round->count * sizeof(_Atomic int64_t);
}

static bool open_board(round_state *state, size_t next) {
    void *memory =
        mmap(NULL, board_size(state->round), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return false;
    state->board = memory;
    atomic_store(&state->board->next, next);
    sem_init(&state->board->share_done, true, 0);
    open_boards++;
    return true;
}

static void close_board(round_state *state) {
    helpers_disband(state, state->taken < state->round->count);
    while (release_core(state->board))
        continue;
    munmap(state->board, board_size(state->round));
    open_boards--;
    if (open_boards == 0)
        cores_settle(config.cores);
}

static void check_helpers(round_state *state) {
    for (size_t lost = helpers_check(state); lost > 0; lost--)
        release_core(state->board);
    state->check_ms = now_ms() + CHECK_EVERY_MS;
}

static double share_ms(const round_state *state) {
    const double guess = state->round->expected_ms / (double)state->round->count;
    return state->worked ? fmax(guess, state->worked_ms / (double)state->worked) : guess;
}

/* Forks helpers for the shares from `next` on, while each would have enough to do. */
static void recruit(round_state *state, size_t next) {
    const size_t left = state->round->count - next;
    const double wanted = fmin((double)left, (double)left * share_ms(state) / WORTH_A_HELPER_MS);
    int working = state->board ? atomic_load(&state->board->cores_held) : 0;
    for (; working + 1 <= wanted && cores_borrow(config.cores); working++) {
        if (!state->board && !open_board(state, next)) {
            cores_give_back(config.cores);
            return;
        }
        atomic_fetch_add(&state->board->cores_held, 1);
        check_helpers(state);
        const pid_t pid = helper_fork(state);
        if (pid == 0)
            help(state);
        if (pid < 0) {
            release_core(state->board);
            return;
        }
    }
}

/* Meanwhile a helper that is deep in a long share can use this core for a round of its own. */
static void await_helpers(round_state *state) {
    const struct timespec until = wall_time_in(CHECK_EVERY_MS);
    cores_give_back(config.cores);
    sem_timedwait(&state->board->share_done, &until);
    cores_reclaim(config.cores);
}

/* ---- The round ---- */

/* Puts the first share that is not yet taken in state->bytes. While a helper has it, later ones are worked.
 */
static void obtain_next(round_state *state) {
    const size_t wanted = state->taken;
    const size_t count = state->round->count;
    if (!state->board) {
        recruit(state, wanted + 1);
        obtain_share(state, wanted, false);
        return;
    }
    round_board *board = state->board;
    for (;;) {
        if (now_ms() > state->check_ms)
            check_helpers(state);
        const int64_t slot = atomic_load(&board->slots[wanted]);
        if (slot > 0 && journal_read(config.journal, (uint64_t)slot, &state->bytes))
            return;
        if (slot > 0 || (slot < 0 && !helper_is_present((pid_t)-slot)))
            break;
        const size_t index = atomic_fetch_add(&board->next, 1);
        if (index < count) {
            recruit(state, index + 1);
            if (index == wanted)
                break;
            atomic_store(&board->slots[index], -getpid()); /* no helper's, should it not be stored */
            const uint64_t position = obtain_share(state, index, true);
            if (position)
                atomic_store(&board->slots[index], (int64_t)position);
        } else if (helpers_count(state)) {
            await_helpers(state);
        } else {
            break;
        }
    }
    obtain_share(state, wanted, false);
}

static bool run_round(const share_round *round) {
    round_state state = {.round = round, .key = child_key(scope.key, scope.rounds++)};
    bool going = true;
    while (going && state.taken < round->count) {
        show_progress(&state);
        obtain_next(&state);
        going = !state.bytes.failed && round->take(round->context, state.taken, &state.bytes);
        state.taken++;
    }
    show_progress(&state);
    if (state.board)
        close_board(&state);
    free(state.bytes.data);
    return !state.bytes.failed;
}

void sharing_begin(const sharing_config *given) {
    config = *given;
    scope = (round_scope){0};
    began_ms = now_ms();
    if (config.resumes)
        journal_inherit(config.journal);
    else
        journal_clear(config.journal);
    shares_set_runner(run_round);
}

void sharing_end(void) {
    shares_set_runner(NULL);
    helpers_end_all();
    cores_settle(config.cores);
    journal_clear(config.journal);
}
