/* One fit, with the processor time that it took. */
#ifndef BENCH_TIMED_H
#define BENCH_TIMED_H

#include <elastica/elastica.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <time.h>

typedef struct {
    elastica_status status;
    size_t pieces;
    double r4; /* of the first piece */
    double ms;
} timed;

static inline double processor_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

static inline timed timed_fit(const elastica_curve *curve, const elastica_options *options) {
    elastica_result *result;
    const double started = processor_ms();
    timed t = {.status = elastica_fit(curve, options, &result, NULL), .r4 = NAN};
    if (result) {
        t.pieces = elastica_result_count(result);
        t.r4 = elastica_result_piece(result, 0)->residuals.r4;
    }
    elastica_result_free(result);
    t.ms = processor_ms() - started;
    return t;
}

typedef struct {
    double median, mean, p99;
} spread;

/* Sorts the times. */
static inline spread spread_of(double *ms, size_t count) {
    gsl_sort(ms, 1, count);
    return (spread){ms[count / 2], gsl_stats_mean(ms, 1, count), ms[count * 99 / 100]};
}

enum { METHOD_COUNT = 3 };
static const char *const METHOD_NAMES[METHOD_COUNT] = {"ipopt", "fast", "reference"};

#endif
