/* Quality and speed of one piece a curve. The methods take turns on each curve, so they share any noise. */
#include "tables.h"
#include "timed.h"

#include <stdio.h>
#include <stdlib.h>

/* A quick fit is repeated, since the reference has just emptied the caches, and the mean is taken. */
static const int REPEATS[METHOD_COUNT] = {10, 20, 1};

typedef struct {
    size_t count, converged, at_best;
    double *ms, total_ms;
} tally;

static void add_fit(tally *t, const cubic *c, elastica_ends ends, elastica_method method) {
    elastica_options options = elastica_default_options();
    options.ends = ends;
    options.method = method;
    timed fit = {0};
    const double started = processor_ms();
    for (int i = 0; i < REPEATS[method]; i++) {
        elastica_curve *curve = elastica_curve_bezier(c->points, 4, NULL);
        fit = timed_fit(curve, &options);
        elastica_curve_free(curve);
    }
    t->total_ms += t->ms[t->count++] = (processor_ms() - started) / REPEATS[method];
    t->converged += fit.status == ELASTICA_OK;
    t->at_best += fit.status == ELASTICA_OK && fit.r4 <= 1.01 * c->best_r4[ends] + 1e-6;
}

static void print_row(tally *t, const char *ends, const char *method, double reference_ms) {
    const double count = (double)t->count;
    const spread s = spread_of(t->ms, t->count);
    printf("| %s | %s | %.1f%% | %.1f%% | %.3f | %.3f | %.3f | %.0f |\n", ends, method,
           100 * (double)t->converged / count, 100 * (double)t->at_best / count, s.median, s.mean, s.p99,
           reference_ms / t->total_ms);
    fflush(stdout);
}

void table_of_single_fits(const cubic *cubics, size_t count) {
    double *ms = calloc(METHOD_COUNT * count, sizeof *ms);
    if (!ms)
        abort();
    printf("\n%zu cubics\n\n", count);
    puts("| ends | method | converged | at the best known | median ms | mean ms | p99 ms | times faster |");
    puts("|---|---|--:|--:|--:|--:|--:|--:|");
    for (int ends = 0; ends < ENDS_COUNT; ends++) {
        tally tallies[METHOD_COUNT];
        for (int method = 0; method < METHOD_COUNT; method++)
            tallies[method] = (tally){.ms = ms + method * count};
        for (size_t i = 0; i < count; i++)
            for (int method = 0; method < METHOD_COUNT && isfinite(cubics[i].best_r4[ends]); method++)
                add_fit(&tallies[method], &cubics[i], (elastica_ends)ends, (elastica_method)method);
        for (int method = 0; method < METHOD_COUNT && tallies[method].count; method++)
            print_row(&tallies[method], ENDS_NAMES[ends], METHOD_NAMES[method],
                      tallies[ELASTICA_METHOD_REFERENCE].total_ms);
    }
    free(ms);
}
