#include "base/metrics.h"

#include "base/log.h"
#include "base/memory.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>

enum {
    /* The rows of the table of routes, and "other"; any more would share the last place. */
    MOST_ROUTES = 24,
    STATUSES = 600, /* HTTP has none above 599 */
    BUCKETS = 14,   /* the bounds of each histogram below */
};

static const double second_bounds[BUCKETS] = {0.00025, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.05,
                                              0.1,     0.25,  1,      2.5,   10,   30,   300};
static const double iteration_bounds[BUCKETS] = {0, 1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 5000, 25000};

typedef struct {
    uint64_t counts[BUCKETS + 1];
    double sum;
} metrics_histogram;

typedef struct {
    const char *name;
    metrics_histogram seconds;
    uint64_t by_status[STATUSES];
} route_counts;

static route_counts routes[MOST_ROUTES];
static metrics_histogram iterations;
static uint64_t items_ok, items_failed;

static void observe(metrics_histogram *histogram, const double *bounds, double value) {
    size_t bucket = 0;
    while (bucket < BUCKETS && value > bounds[bucket])
        bucket++;
    histogram->counts[bucket]++;
    histogram->sum += value;
}

void metrics_count_request(const char *route, int status, double ms) {
    route_counts *counts = routes;
    while (counts < routes + MOST_ROUTES - 1 && counts->name && strcmp(counts->name, route) != 0)
        counts++;
    counts->name = route;
    counts->by_status[status > 0 && status < STATUSES ? status : 0]++;
    observe(&counts->seconds, second_bounds, ms / 1e3);
}

void metrics_count_answer(const api_response *answer) {
    if (answer->pieces)
        observe(&iterations, iteration_bounds, (double)answer->iterations);
}

void metrics_count_item(const api_response *result) {
    if (result->status == 200)
        items_ok++;
    else
        items_failed++;
    metrics_count_answer(result);
}

static const char *declare(byte_buffer *out, const char *name, const char *type, const char *help) {
    buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
    return name;
}

/* `label` is one pair, or empty. */
static void write_histogram(byte_buffer *out, const char *name, const char *label,
                            const metrics_histogram *histogram, const double *bounds) {
    const char *comma = *label ? "," : "";
    const char *open = *label ? "{" : "";
    const char *close = *label ? "}" : "";
    uint64_t count = 0;
    for (size_t i = 0; i <= BUCKETS; i++) {
        char bound[24] = "+Inf";
        if (i < BUCKETS)
            snprintf(bound, sizeof bound, "%g", bounds[i]);
        count += histogram->counts[i];
        buffer_printf(out, "%s_bucket{%s%sle=\"%s\"} %" PRIu64 "\n", name, label, comma, bound, count);
    }
    buffer_printf(out, "%s_sum%s%s%s %.15g\n", name, open, label, close, histogram->sum);
    buffer_printf(out, "%s_count%s%s%s %" PRIu64 "\n", name, open, label, close, count);
}

static void write_requests(byte_buffer *out) {
    const char *name = declare(out, "elastica_http_requests_total", "counter", "Requests that have ended.");
    for (const route_counts *counts = routes; counts < routes + MOST_ROUTES && counts->name; counts++)
        for (int status = 0; status < STATUSES; status++)
            if (counts->by_status[status])
                buffer_printf(out, "%s{route=\"%s\",status=\"%d\"} %" PRIu64 "\n", name, counts->name, status,
                              counts->by_status[status]);

    name = declare(out, "elastica_http_request_duration_seconds", "histogram",
                   "From a request's arrival to its answer's last byte.");
    for (const route_counts *counts = routes; counts < routes + MOST_ROUTES && counts->name; counts++) {
        char label[64];
        snprintf(label, sizeof label, "route=\"%s\"", counts->name);
        write_histogram(out, name, label, &counts->seconds, second_bounds);
    }
}

static void write_fits(byte_buffer *out) {
    const char *name =
        declare(out, "elastica_solver_iterations", "histogram", "Solver iterations for an answer.");
    write_histogram(out, name, "", &iterations, iteration_bounds);
    name = declare(out, "elastica_items_total", "counter", "Results of batch and job items.");
    buffer_printf(out, "%s{outcome=\"ok\"} %" PRIu64 "\n%s{outcome=\"failed\"} %" PRIu64 "\n", name, items_ok,
                  name, items_failed);
}

static double open_descriptors(void) {
    DIR *folder = opendir("/proc/self/fd");
    if (!folder)
        return 0;
    double count = -3; /* ".", "..", and the folder's own */
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

void metrics_write(byte_buffer *out, const metrics_readings *now) {
    write_requests(out);
    write_fits(out);
    const struct {
        const char *name, *type, *help;
        double value;
    } plain[] = {
        {"elastica_queue_depth", "gauge", "Single requests that wait for a worker.", now->queue_depth},
        {"elastica_queue_capacity", "gauge", "The depth at which requests are refused.", now->queue_capacity},
        {"elastica_workers", "gauge", "Worker processes that are running.", now->workers},
        {"elastica_workers_busy", "gauge", "Workers that have work.", now->workers_busy},
        {"elastica_worker_restarts_total", "counter", "Workers that died, or were stuck.",
         now->worker_restarts},
        {"elastica_batches_active", "gauge", "Batches and job uploads in progress.", now->batches},
        {"elastica_http_connections", "gauge", "Open connections.", now->connections},
        {"elastica_database_up", "gauge", "1 while the job database can be used.", now->database_up},
        {"elastica_log_lines_dropped_total", "counter", "Lines lost to a slow log reader.",
         (double)log_dropped_lines()},
        {"process_resident_memory_bytes", "gauge", "The daemon's memory, without its workers'.",
         (double)process_memory_now().resident},
        {"process_open_fds", "gauge", "The daemon's open descriptors.", open_descriptors()},
    };
    for (size_t i = 0; i < sizeof plain / sizeof *plain; i++)
        buffer_printf(out, "%s %.0f\n", declare(out, plain[i].name, plain[i].type, plain[i].help),
                      plain[i].value);
    buffer_printf(out, "%s{version=\"" ELASTICAD_VERSION "\"} 1\n",
                  declare(out, "elastica_build_info", "gauge", "The release."));
}
