/* /v1/jobs. Each request makes a call on a store thread, and sleeps until it is done. */
#include "jobs/jobs.h"

#include "base/problem.h"
#include "http/reply.h"
#include "routes/handlers.h"

#include <inttypes.h>
#include <stdlib.h>

/* Of an Idempotency-Key, which is stored and indexed with its job. */
enum { LONGEST_KEY = 255 };

typedef struct job_request {
    store_call call;
    http_request *request; /* NULL once it has ended; this then lives until the call is done */
    job_service *jobs;
    store_thread *posted; /* the thread that has the call, or NULL */
    void (*on_success)(struct job_request *work);

    job_progress job;
    item_list *items;
    char key[LONGEST_KEY + 1];
    results_place place;
    byte_buffer lines;
} job_request;

static job_request *work_of(store_call *call) {
    return CONTAINER_OF(call, job_request, call);
}

static void free_work(job_request *work) {
    item_list_free(work->items);
    buffer_release(&work->lines);
    free(work);
}

static void end_job_request(http_request *request) {
    job_request *work = request->work;
    work->request = NULL;
    if (!work->posted || store_thread_withdraw(work->posted, &work->call))
        free_work(work);
}

/* What the database said goes to the log alone, since it names hosts and paths. */
static void refuse(http_request *request, store_status status) {
    static const struct {
        const char *code, *detail;
    } refusals[] = {
        [STORE_MISSING] = {"not_found",
                           "There is no such job. It may have been deleted, or have expired (--job-ttl)."},
        [STORE_CONFLICT] = {"conflict",
                            "This Idempotency-Key was used for another body. Use a new key for a new job."},
        [STORE_OVER_QUOTA] = {"storage_full",
                              "With this job, stored jobs would be over their quota (--job-quota). "
                              "Delete jobs whose results you have read."},
        [STORE_DISK_FULL] = {"storage_full",
                             "The job database's disk is full. Delete jobs, or free some space."},
        [STORE_UNAVAILABLE] = {"busy",
                               "The job database cannot be reached or written; the daemon's log says why. "
                               "/v1/fit and /v1/batch do not need it."},
        [STORE_INCOMPATIBLE] = {"busy",
                                "The job database has a newer schema than this release knows, or is another "
                                "program's. Upgrade elasticad, or choose another --database."},
    };
    reply_problem(request, refusals[status].code, refusals[status].detail);
}

static void on_done(store_call *call) {
    job_request *work = work_of(call);
    http_request *request = work->request;
    work->posted = NULL;
    if (call->status >= STORE_DISK_FULL && call->status != work->jobs->runner.health)
        log_message(LOG_ERROR, "database_failed", "%s", call->error);
    if (!request)
        free_work(work);
    else if (request->reply.status) /* in the middle of the results */
        request_wake(request);
    else if (call->status == STORE_OK)
        work->on_success(work);
    else
        refuse(request, call->status);
}

/* NULL where it has replied. */
static job_request *begin(http_request *request, store_status (*run)(job_store *, store_call *),
                          void (*on_success)(job_request *)) {
    job_request *work = malloc(sizeof *work);
    if (!work) {
        reply_out_of_memory(request);
        return NULL;
    }
    *work = (job_request){.call = {.run = run, .on_done = on_done},
                          .request = request,
                          .jobs = request->server->jobs,
                          .on_success = on_success};
    request->work = work;
    request->end_work = end_job_request;
    reply_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    if (!request->parameter.data || store_id_from(request->parameter, &work->job.id))
        return work;
    refuse(request, STORE_MISSING);
    return NULL;
}

static void post(job_request *work, store_thread *thread) {
    work->posted = thread;
    store_thread_post(thread, &work->call);
}

static void reply_with_progress(job_request *work, int status) {
    const job_progress *job = &work->job;
    char text[200];
    snprintf(text, sizeof text,
             "{\"id\":\"%s\",\"state\":\"%s\",\"total\":%" PRIu64 ",\"done\":%" PRIu64 ",\"failed\":%" PRIu64
             "}\n",
             job->id.text, job_state(job), job->total, job->done, job->failed);
    reply_bytes(work->request, status, "application/json", bytes_of(text));
}

static store_status run_submit(job_store *store, store_call *call) {
    job_request *work = work_of(call);
    return store_submit(store, work->items, *work->key ? work->key : NULL, &work->job);
}

static void on_submitted(job_request *work) {
    char location[64];
    snprintf(location, sizeof location, "/v1/jobs/%s", work->job.id.text);
    reply_header(work->request, MHD_HTTP_HEADER_LOCATION, location);
    reply_with_progress(work, MHD_HTTP_ACCEPTED);
    runner_notice(&work->jobs->runner);
}

void handle_job_submit(http_request *request) {
    const char *key = request_header(request, "Idempotency-Key");
    if (key && !is_plain_text(key, LONGEST_KEY)) {
        reply_problem(request, "invalid", "Idempotency-Key must be 1 to 255 printable ASCII characters.");
        return;
    }
    job_request *work = begin(request, run_submit, on_submitted);
    if (!work)
        return;
    snprintf(work->key, sizeof work->key, "%s", key ? key : "");
    work->items = request->body.items;
    request->body.items = NULL;
    post(work, work->jobs->writer);
}

static store_status run_progress(job_store *store, store_call *call) {
    return store_progress(store, &work_of(call)->job);
}

static void on_progress(job_request *work) {
    reply_with_progress(work, MHD_HTTP_OK);
}

void handle_job_progress(http_request *request) {
    job_request *work = begin(request, run_progress, on_progress);
    if (work)
        post(work, work->jobs->reader);
}

static store_status run_delete(job_store *store, store_call *call) {
    return store_delete(store, &work_of(call)->job.id);
}

static void on_deleted(job_request *work) {
    runner_forget(&work->jobs->runner, &work->job.id);
    reply_bytes(work->request, MHD_HTTP_NO_CONTENT, NULL, (api_bytes){0});
}

void handle_job_delete(http_request *request) {
    job_request *work = begin(request, run_delete, on_deleted);
    if (work)
        post(work, work->jobs->writer);
}

static store_status run_results(job_store *store, store_call *call) {
    job_request *work = work_of(call);
    return store_results(store, &work->job, &work->place, &work->lines);
}

/* The next part is read while this one is sent. */
static stream_state produce_results(http_request *request, byte_buffer *out) {
    job_request *work = request->work;
    if (work->posted)
        return STREAM_WAIT;
    if (work->call.status != STORE_OK)
        return STREAM_BROKEN;
    buffer_append(out, work->lines.data, work->lines.size);
    if (work->lines.size == 0 || work->place.index >= work->job.total)
        return STREAM_END;
    work->lines.size = 0;
    post(work, work->jobs->reader);
    return STREAM_MORE;
}

static void on_first_results(job_request *work) {
    reply_stream(work->request, "application/x-ndjson", produce_results);
}

/* The query is empty, or from=INDEX. */
static bool read_first_index(api_bytes query, uint64_t *index) {
    static const char name[] = "from=";
    if (query.size == 0)
        return true;
    if (strncmp(query.data, name, sizeof name - 1) != 0)
        return false;
    const char *digits = query.data + sizeof name - 1;
    size_t count = strspn(digits, "0123456789");
    *index = strtoull(digits, NULL, 10);
    return count > 0 && count <= 18 && digits[count] == '\0';
}

void handle_job_results(http_request *request) {
    job_request *work = begin(request, run_results, on_first_results);
    if (work && read_first_index(request->query, &work->place.index))
        post(work, work->jobs->reader);
    else if (work)
        reply_problem(request, "invalid", "The only option here is ?from=INDEX, a whole number from 0.");
}
