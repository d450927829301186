/* How time and memory grow with the input. */
#include "curves.h"
#include "tables.h"
#include "timed.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void print_ms(elastica_curve *curve, const elastica_options *options, double building_ms) {
    const timed fit = timed_fit(curve, options);
    if (fit.status)
        printf(" %s |", elastica_status_message(fit.status));
    else
        printf(" %zu in %.1f ms |", fit.pieces, building_ms + fit.ms);
}

static void fit_points(bool smooth, size_t count) {
    elastica_point *points = malloc(count * sizeof *points);
    if (!points)
        abort();
    for (size_t i = 0; i < count; i++) {
        const double complex z = LONG_WAVE.at(0.25 * (double)i / (double)(count - 1));
        points[i] = (elastica_point){creal(z), cimag(z)};
    }
    const double started = processor_ms();
    elastica_curve *curve =
        (smooth ? elastica_curve_points : elastica_curve_polyline)(points, count, false, NULL);
    const double building_ms = processor_ms() - started;
    elastica_options options = elastica_default_options();
    printf("| %s | %zu |", smooth ? "points" : "polyline", count);
    print_ms(curve, &options, building_ms);
    options.tolerance = 0.005;
    print_ms(curve, &options, building_ms);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf(" %.0f |\n", (double)usage.ru_maxrss / 1024);
    elastica_curve_free(curve);
    free(points);
}

/* A process a row, for its peak of memory. */
void table_of_points(void) {
    puts("\n| input | points | one piece | within 0.005 | peak MB |\n|---|--:|--:|--:|--:|");
    for (int smooth = 0; smooth < 2; smooth++)
        for (size_t count = 2000; count <= 200000; count *= 10) {
            fflush(stdout);
            const pid_t child = fork();
            if (child == 0) {
                fit_points(smooth, count);
                fflush(stdout);
                _exit(0);
            }
            waitpid(child, NULL, 0);
        }
}

void table_of_lengths(void) {
    puts("\n| length | ipopt | fast |\n|--:|--:|--:|");
    for (int laps = 1; laps <= 100; laps *= 10) {
        double size;
        elastica_curve *curve = formula_curve(&LONG_WAVE, laps, &size);
        elastica_options options = elastica_default_options();
        options.tolerance = 1e-3 * size;
        printf("| %d× |", laps);
        print_ms(curve, &options, 0);
        options.method = ELASTICA_METHOD_FAST;
        print_ms(curve, &options, 0);
        putchar('\n');
        elastica_curve_free(curve);
    }
}
