#include "cli/batch_command.h"

#include "base/clock.h"
#include "batch.h"
#include "batch/run.h"
#include "cli/progress.h"
#include "config/cpus.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

enum {
    CHUNK_SIZE = 1 << 20, /* read at a time, so that a batch of any size takes little memory */
    DETAIL_SIZE = 700,    /* holds the longest detail of a problem */
};

typedef struct {
    uint64_t total, done, failed, first_failed, pieces, warnings;
    char first_failure[DETAIL_SIZE];
    double started_ms;
} batch_tally;

static void say_tally(const batch_tally *tally) {
    char first[64] = "";
    if (tally->failed)
        snprintf(first, sizeof first, "; first failure at index %" PRIu64 ": ", tally->first_failed);
    say("%" PRIu64 " item%s, %" PRIu64 " failed, %" PRIu64 " piece%s, %" PRIu64 " warning%s, %.2f s%s%s",
        tally->total, plural(tally->total), tally->failed, tally->pieces, plural(tally->pieces),
        tally->warnings, plural(tally->warnings), (now_ms() - tally->started_ms) / 1e3, first,
        tally->first_failure);
}

static bool write_text(cli_output *out, const char *text) {
    return output_write(out, text, strlen(text));
}

static bool write_result(cli_output *out, bool envelope, api_response *result, batch_tally *tally) {
    bool ok = write_text(out, batch_before_result(envelope, tally->done)) &&
              output_write(out, result->body, result->size) && write_text(out, batch_after_result(envelope));
    if (result->code && !tally->failed) {
        tally->first_failed = tally->done;
        describe_failure(result, tally->first_failure, DETAIL_SIZE);
    }
    if (result->code) {
        tally->failed++;
        progress_count_failure();
    } else {
        tally->pieces += result->pieces;
    }
    tally->done++;
    tally->warnings += result->warnings;
    api_response_free(result);
    return ok;
}

static bool write_results(cli_output *out, bool envelope, event_loop *events, worker_pool *workers,
                          batch_run *run, batch_tally *tally) {
    bool ok = true;
    while (ok && !batch_run_finished(run)) {
        double due = pool_step(workers);
        uint64_t before = tally->done;
        for (api_response result; ok && batch_run_take(run, &result);)
            ok = write_result(out, envelope, &result, tally);
        if (tally->done == before)
            loop_wait(events, due);
        else
            progress_update(tally->done, tally->total, "items");
    }
    return ok && write_text(out, batch_after_results(envelope, tally->done)) && output_commit(out);
}

static cli_exit run_items(const cli_arguments *arguments, item_list *items, cli_output *out) {
    batch_tally tally = {.total = item_list_count(items), .started_ms = now_ms()};
    progress_update(0, tally.total, "items");
    if (!arguments->quiet && !isatty(fileno(out->stream)))
        progress_begin(0);

    /* A worker with no item is not started, but its core is still there to be lent. */
    const size_t cores = arguments->workers ? arguments->workers : usable_cpus();
    const size_t wanted = tally.total ? tally.total : 1;
    const pool_config staff = {.workers = cores < wanted ? cores : wanted, .queue = 1};

    event_loop events;
    bool has_loop = loop_open(&events);
    worker_pool *workers = has_loop ? pool_open(&events, &staff) : NULL;
    if (workers)
        pool_add_cores(workers, cores - staff.workers);
    batch_run_config config = batch_run_config_for(items, arguments->limits);
    batch_run *run = workers ? batch_run_start(workers, &config) : NULL;

    cli_exit code = CLI_INTERNAL_ERROR;
    if (!run)
        say("cannot start the workers: %s", strerror(errno));
    else if (!write_results(out, item_list_is_envelope(items), &events, workers, run, &tally))
        code = CLI_FILE_ERROR;
    else
        code = tally.failed ? CLI_ITEMS_FAILED : CLI_DONE;
    progress_end();
    if (code == CLI_ITEMS_FAILED || (code == CLI_DONE && !arguments->quiet))
        say_tally(&tally);
    if (run)
        batch_run_free(run);
    if (workers)
        pool_close(workers);
    if (has_loop)
        loop_close(&events);
    return code;
}

static cli_exit read_items(const cli_arguments *arguments, input *in, item_list *items) {
    api_response problem = {0};
    bool ok = true;
    while (in->chunk.size && (ok = item_list_feed(items, input_chunk(in), &problem)))
        if (!input_read(in, CHUNK_SIZE))
            return CLI_FILE_ERROR;
    if (ok && item_list_finish(items, (api_bytes){arguments->query.data, arguments->query.size}, &problem))
        return CLI_DONE;
    char detail[DETAIL_SIZE];
    describe_failure(&problem, detail, sizeof detail);
    say("%s", detail);
    cli_exit code = exit_code_for(&problem);
    api_response_free(&problem);
    return code;
}

cli_exit run_batch_command(const cli_arguments *arguments, input *in, cli_output *out) {
    if (arguments->format) {
        say("a batch's results are JSON, and cannot be written as %s", arguments->format);
        return CLI_USAGE;
    }
    if (!arguments_check(arguments, API_ITEM))
        return CLI_USAGE;

    memory_budget memory = {.limit = SIZE_MAX};
    item_list_config config = {{NULL, &memory}, arguments->max_item_bytes, SIZE_MAX};
    item_list *items = item_list_new(&config, (api_bytes){0});
    if (!items) {
        say("%s", strerror(ENOMEM));
        return CLI_INTERNAL_ERROR;
    }
    cli_exit code = read_items(arguments, in, items);
    code = code ? code : run_items(arguments, items, out);
    item_list_free(items);
    return code;
}
