/* Two rounds of shares: the paths that are the first of their shape, and then their copies. A copy that the
 * original's pieces do not suit is fitted like any other path. */
#include "sheet/include/sheet.h"

#include "core/deadline.h"
#include "core/error.h"
#include "core/result.h"
#include "curve/input/curve.h"
#include "shares.h"
#include "sheet/copy.h"
#include "sheet/repeats.h"

#include <stdlib.h>

/* Copies may differ by this share of the tolerance: coordinates to 0.001 at a tolerance of 0.05. */
static const double COPY_SLACK = 0.05;

/* About what `fast` takes for each control point of an outline. */
static const double MS_A_POINT = 0.02;

typedef struct {
    sheet_path *paths;
    size_t count;
    const elastica_options *options;
    deadline due;
    size_t *originals;
    size_t *queue; /* the path of each share of the current round */
    size_t pieces;
    bool given_up;
    sheet_outcome *outcome;
} sheet;

static void put_result(share_bytes *bytes, const elastica_result *result) {
    const size_t count = result ? result->count : 0;
    share_put(bytes, &count, sizeof count);
    if (count)
        share_put(bytes, &result->max_deviation, sizeof result->max_deviation);
    for (size_t i = 0; i < count; i++) {
        share_put(bytes, &result->pieces[i], sizeof result->pieces[i]);
        share_put_constant(bytes, result->pieces[i].solver.name);
    }
}

/* False without memory. */
static bool get_result(share_bytes *bytes, elastica_result **into) {
    size_t count;
    share_get(bytes, &count, sizeof count);
    if (!count)
        return true;
    elastica_result *result = result_new(count);
    if (!result)
        return false;
    share_get(bytes, &result->max_deviation, sizeof result->max_deviation);
    for (size_t i = 0; i < count; i++) {
        share_get(bytes, &result->pieces[i], sizeof result->pieces[i]);
        result->pieces[i].solver.name = share_get_constant(bytes);
    }
    *into = result;
    return true;
}

static elastica_status fit_path(const sheet *whole, size_t index, elastica_result **result,
                                elastica_error *error) {
    elastica_options options = *whole->options;
    options.tolerance = whole->paths[index].tolerance;
    if (whole->due.ms > 0) {
        options.timeout_ms = whole->due.ms - clock_ms();
        if (options.timeout_ms <= 0)
            return fail_plainly(error, ELASTICA_TIMEOUT);
    }
    const elastica_curve *curve = whole->paths[index].curve;
    const sheet_path *original = &whole->paths[whole->originals[index]];
    if (whole->originals[index] != index && !original->missed)
        *result = fit_as_copy(curve, original, &options);
    return *result ? ELASTICA_OK : elastica_fit(curve, &options, result, error);
}

static void work_path(const void *context, size_t share, share_bytes *bytes) {
    const sheet *whole = context;
    elastica_result *result = NULL;
    elastica_error error;
    const elastica_status status = fit_path(whole, whole->queue[share], &result, &error);
    share_put(bytes, &status, sizeof status);
    if (status)
        share_put(bytes, &error, sizeof error);
    put_result(bytes, result);
    elastica_result_free(result);
    if (status == ELASTICA_NO_MEMORY)
        bytes->failed = true;
}

static bool give_up(sheet *whole, elastica_status status) {
    whole->given_up = true;
    whole->outcome->culprit = whole->count;
    fail_plainly(&whole->outcome->error, status);
    return false;
}

static bool take_path(void *context, size_t share, share_bytes *bytes) {
    sheet *whole = context;
    sheet_outcome *outcome = whole->outcome;
    const size_t index = whole->queue[share];
    sheet_path *taken = &whole->paths[index];
    elastica_status status;
    elastica_error error;
    share_get(bytes, &status, sizeof status);
    if (status)
        share_get(bytes, &error, sizeof error);
    if (!get_result(bytes, &taken->result))
        return give_up(whole, ELASTICA_NO_MEMORY);
    if (status == ELASTICA_TIMEOUT)
        return give_up(whole, status);
    whole->pieces += elastica_result_count(taken->result);
    if (whole->pieces > whole->options->max_pieces && whole->count > 1)
        return give_up(whole, ELASTICA_TOO_LARGE);

    outcome->done++;
    taken->missed = status == ELASTICA_TOLERANCE_NOT_MET || status == ELASTICA_LIMITS_NOT_MET ||
                    status == ELASTICA_NOT_CONVERGED;
    whole->given_up = status && !taken->missed;
    if (whole->given_up || (taken->missed && index < outcome->culprit)) {
        outcome->culprit = index;
        outcome->error = error;
    }
    return !whole->given_up;
}

static void run_round(sheet *whole, bool of_copies) {
    share_round round = {.context = whole,
                         .work = work_path,
                         .take = take_path,
                         .portable = true,
                         .noun = of_copies ? "copies" : "paths"};
    for (size_t i = 0; i < whole->count; i++) {
        const bool is_copy = whole->originals[i] != i;
        if (is_copy != of_copies)
            continue;
        whole->queue[round.count++] = i;
        round.expected_ms += MS_A_POINT * (double)whole->paths[i].curve->point_count;
    }
    if (!whole->given_up && !run_shares(&round))
        give_up(whole, ELASTICA_NO_MEMORY);
}

/* The published method is a yardstick, so it meets each path afresh. */
static bool settle_originals(sheet *whole) {
    const elastica_options *options = whole->options;
    if (whole->count > 1 && options->tolerance > 0 && options->method != ELASTICA_METHOD_REFERENCE)
        return find_originals(whole->paths, whole->count, COPY_SLACK * options->tolerance, whole->originals);
    for (size_t i = 0; i < whole->count; i++)
        whole->originals[i] = i;
    return true;
}

elastica_status sheet_fit(sheet_path *paths, size_t count, const elastica_options *options,
                          sheet_outcome *outcome) {
    *outcome = (sheet_outcome){.culprit = count};
    sheet whole = {.paths = paths,
                   .count = count,
                   .options = options,
                   .due = deadline_after(options->timeout_ms),
                   .originals = malloc((count + 1) * sizeof(size_t)),
                   .queue = malloc((count + 1) * sizeof(size_t)),
                   .outcome = outcome};
    if (whole.originals && whole.queue && settle_originals(&whole)) {
        run_round(&whole, false);
        run_round(&whole, true);
    } else {
        give_up(&whole, ELASTICA_NO_MEMORY);
    }
    free(whole.originals);
    free(whole.queue);
    return outcome->error.status;
}
