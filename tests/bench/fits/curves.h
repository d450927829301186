/* Long smooth curves to measure on. */
#ifndef BENCH_CURVES_H
#define BENCH_CURVES_H

#include <complex.h>
#include <elastica/elastica.h>

typedef struct {
    const char *name;
    double complex (*at)(double t); /* for t in [0, laps] */
    bool closed;
} formula;

enum { FORMULA_COUNT = 10 };
extern const formula FORMULAS[FORMULA_COUNT];
extern const formula LONG_WAVE; /* goes on for any number of laps */

/* As 400 cubics a lap. `size` is the diagonal of the first lap's bounding box. */
elastica_curve *formula_curve(const formula *f, int laps, double *size);

#endif
