#include "cli/batch_command.h"

#include "base/clock.h"
#include "batch.h"
#include "batch/run.h"
#include "config/cpus.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

enum { CHUNK_SIZE = 1 << 20, PROGRESS_INTERVAL_MS = 100, DETAIL_SIZE = 700 };

typedef struct {
    uint64_t total, done, failed, first_failed, pieces, warnings;
    char first_failure[DETAIL_SIZE];
    double started_ms, show_at_ms; /* NEVER where there is no progress to show */
} progress;

static void show_progress(progress *p) {
    double now = now_ms();
    if (now < p->show_at_ms)
        return;
    p->show_at_ms = now + PROGRESS_INTERVAL_MS;
    fprintf(stderr, "\r%" PRIu64 " of %" PRIu64 " items, %" PRIu64 " failed", p->done, p->total, p->failed);
    if (p->done)
        fprintf(stderr, ", %.0f s left",
                (now - p->started_ms) / 1e3 * (double)(p->total - p->done) / (double)p->done);
    fputs("\033[K", stderr);
}

static void say_summary(const progress *p) {
    char first[64] = "";
    if (p->failed)
        snprintf(first, sizeof first, "; first failure at index %" PRIu64 ": ", p->first_failed);
    say("%" PRIu64 " item%s, %" PRIu64 " failed, %" PRIu64 " piece%s, %" PRIu64 " warning%s, %.2f s%s%s",
        p->total, plural(p->total), p->failed, p->pieces, plural(p->pieces), p->warnings, plural(p->warnings),
        (now_ms() - p->started_ms) / 1e3, first, p->first_failure);
}

static bool write_text(output *out, const char *text) {
    return output_write(out, text, strlen(text));
}

static bool write_result(output *out, bool envelope, api_response *result, progress *p) {
    bool ok = write_text(out, batch_before_result(envelope, p->done)) &&
              output_write(out, result->body, result->size) && write_text(out, batch_after_result(envelope));
    if (result->code && !p->failed++) {
        p->first_failed = p->done;
        describe_failure(result, p->first_failure, DETAIL_SIZE);
    }
    p->done++;
    p->pieces += result->code ? 0 : result->pieces;
    p->warnings += result->warnings;
    api_response_free(result);
    return ok;
}

static bool write_results(output *out, bool envelope, loop *l, pool *workers, batch_run *run, progress *p) {
    bool ok = true;
    while (ok && !batch_run_finished(run)) {
        double due = pool_step(workers);
        uint64_t before = p->done;
        for (api_response result; ok && batch_run_take(run, &result);)
            ok = write_result(out, envelope, &result, p);
        show_progress(p);
        if (p->done == before)
            loop_wait(l, fmin(due, p->show_at_ms));
    }
    if (p->show_at_ms != NEVER)
        fputs("\r\033[K", stderr);
    return ok && write_text(out, batch_after_results(envelope, p->done)) && output_commit(out);
}

static cli_exit run_items(const cli_arguments *arguments, item_list *items, output *out) {
    progress p = {.total = item_list_count(items), .started_ms = now_ms()};
    bool results_on_terminal = isatty(fileno(out->stream));
    p.show_at_ms = !arguments->quiet && isatty(STDERR_FILENO) && !results_on_terminal ? 0 : NEVER;
    size_t count = arguments->workers ? arguments->workers : usable_cpus();
    count = count <= p.total ? count : p.total + !p.total;

    loop l;
    bool has_loop = loop_open(&l);
    pool *workers = has_loop ? pool_open(&l, &(pool_config){.workers = count, .queue = 1}) : NULL;
    batch_run_config config = batch_run_config_for(items, arguments->limits);
    batch_run *run = workers ? batch_run_start(workers, &config) : NULL;

    cli_exit code = CLI_INTERNAL_ERROR;
    if (!run) {
        say("cannot start the workers: %s", strerror(errno));
    } else if (!write_results(out, item_list_is_envelope(items), &l, workers, run, &p)) {
        code = CLI_FILE_ERROR;
    } else {
        code = p.failed ? CLI_ITEMS_FAILED : CLI_DONE;
        if (!arguments->quiet || p.failed)
            say_summary(&p);
    }
    if (run)
        batch_run_free(run);
    if (workers)
        pool_close(workers);
    if (has_loop)
        loop_close(&l);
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

cli_exit run_batch_command(const cli_arguments *arguments, input *in, output *out) {
    if (arguments->format) {
        say("a batch's results are JSON, and cannot be written as %s", arguments->format);
        return CLI_USAGE;
    }
    if (!arguments_check(arguments, API_ITEM))
        return CLI_USAGE;

    budget memory = {.limit = SIZE_MAX};
    item_list_config config = {{NULL, &memory}, arguments->max_body_bytes, SIZE_MAX};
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
