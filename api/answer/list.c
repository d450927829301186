#include "answer/list.h"

#include "shares.h"

/* A piece with 33 samples prints in about this long, so a share takes about a millisecond. */
static const double MS_A_PIECE = 0.015;
enum {
    PIECES_A_SHARE = 64,
    /* A shorter list is written at once, since a helper takes a millisecond or two to pay for itself. */
    LEAST_SHARES = 4,
};

typedef struct {
    answer_writer *whole;
    const answer_list *list;
    size_t shares;
    bool refused;
} list_round;

static bool write_entries(answer_writer *into, const answer_list *list, size_t from, size_t to) {
    for (size_t index = from; index < to; index++) {
        if (index > 0)
            buffer_char(&into->out, ',');
        if (!list->write_entry(into, list->context, index))
            return false;
    }
    return true;
}

/* The bytes are whether it was written, the points spent, and then the text or the problem. */
static void work_entries(const void *context, size_t share, share_bytes *bytes) {
    const list_round *round = context;
    const size_t count = round->list->count;
    problem_details refusal = {0};
    answer_writer part = {
        .options = round->whole->options, .problem = &refusal, .max_points = round->whole->max_points};
    const bool written =
        write_entries(&part, round->list, count * share / round->shares, count * (share + 1) / round->shares);
    share_put(bytes, &written, sizeof written);
    share_put(bytes, &part.points, sizeof part.points);
    if (written)
        share_put(bytes, part.out.data, part.out.size);
    else
        share_put(bytes, &refusal, sizeof refusal);
    if (part.out.failed)
        bytes->failed = true;
    writer_release(&part);
}

static bool take_entries(void *context, size_t share, share_bytes *bytes) {
    (void)share;
    list_round *round = context;
    bool written;
    size_t points;
    share_get(bytes, &written, sizeof written);
    share_get(bytes, &points, sizeof points);
    round->refused = !written || !writer_spend(round->whole, points);
    if (!written)
        share_get(bytes, round->whole->problem, sizeof(problem_details));
    else
        buffer_append(&round->whole->out, bytes->data + bytes->read, bytes->size - bytes->read);
    return !round->refused;
}

bool write_list(answer_writer *into, const answer_list *list) {
    list_round round = {.whole = into, .list = list, .shares = list->pieces / PIECES_A_SHARE};
    if (round.shares > list->count)
        round.shares = list->count;
    if (round.shares < LEAST_SHARES)
        return write_entries(into, list, 0, list->count);
    if (!run_shares(&(share_round){.count = round.shares,
                                   .context = &round,
                                   .work = work_entries,
                                   .take = take_entries,
                                   .expected_ms = MS_A_PIECE * (double)list->pieces}))
        return refuse_for_memory(into->problem);
    return !round.refused;
}
