/* The processor time of elastica_spline() as the ducks grow in number, for a batten that stays put and for
 * one that slides out at its far end. */
#include "../fits/timed.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_DUCKS = 20000, MOST_RUNS = 201 };

/* Chords of 1 to 3, which turn by up to 50° at a duck. A hairpin turns straight back at the last but one. */
static void lay_out(elastica_point *points, size_t count, bool hairpin) {
    double direction = 0;
    points[0] = (elastica_point){0, 0};
    for (size_t i = 1; i < count; i++) {
        const double chord = 2 + sin(1.7 * i);
        direction += hairpin && i + 1 == count ? 3.1 : 0.87 * sin(0.9 * i * i);
        points[i].x = points[i - 1].x + chord * cos(direction);
        points[i].y = points[i - 1].y + chord * sin(direction);
    }
}

/* NaN where the outcome is not the expected one. */
static double median_ms(size_t count, bool hairpin) {
    static elastica_point points[MOST_DUCKS];
    double ms[MOST_RUNS];
    const size_t runs = count < 100 ? MOST_RUNS : 1 + 2000 / count;
    lay_out(points, count, hairpin);
    for (size_t run = 0; run < runs; run++) {
        elastica_result *result;
        const double started = processor_ms();
        const elastica_status status = elastica_spline(points, count, NULL, &result, NULL);
        elastica_result_free(result);
        ms[run] = processor_ms() - started;
        if (status != (hairpin ? ELASTICA_NOT_CONVERGED : ELASTICA_OK))
            return NAN;
    }
    return spread_of(ms, runs).median;
}

int main(void) {
    static const size_t counts[] = {20, 200, 2000, MOST_DUCKS};
    puts("Median processor time\n  ducks  stays put ms  µs a duck  slides out ms  µs a duck");
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        const double stays = median_ms(counts[i], false);
        const double slides = median_ms(counts[i], true);
        printf("%7zu %13.3f %10.1f %14.3f %10.1f\n", counts[i], stays, 1e3 * stays / counts[i], slides,
               1e3 * slides / counts[i]);
    }
    return 0;
}
