#include "curves.h"

#include "core/vec.h"

#include <stdlib.h>

static const double TURN = 2 * M_PI;

static vec archimedes(double t) {
    return (0.05 + t) * vec_heading(4 * TURN * t);
}
static vec logarithmic(double t) {
    return exp(3 * t) * vec_heading(3 * TURN * t);
}
static vec sine(double t) {
    return vec_of(5 * TURN * t, 2 * sin(5 * TURN * t));
}
static vec beats(double t) {
    return vec_of(20 * t, sin(20 * t) + 0.5 * sin(46 * t + 1));
}
static vec flower(double t) {
    return (1 + 0.3 * cos(5 * TURN * t)) * vec_heading(TURN * t);
}
static vec daisy(double t) {
    return (1 + 0.35 * cos(8 * TURN * t) + 0.1 * sin(3 * TURN * t)) * vec_heading(TURN * t);
}
static vec ellipse(double t) {
    return vec_of(3 * cos(TURN * t), sin(TURN * t));
}
static vec lissajous(double t) {
    return vec_of(sin(3 * TURN * t + 0.4), sin(2 * TURN * t));
}

/* NACA 4412's thickness on a parabolic camber line, from the trailing edge round the nose and back. */
static vec airfoil(double t) {
    const double root = cos(M_PI * t), x = root * root;
    const double rest = x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1015 * x)));
    return vec_of(x, 0.16 * x * (1 - x) + 0.6 * (0.2969 * root + copysign(1, root) * rest));
}

/* Slanted loops of changing height, as in a handwritten "lele". */
static vec script(double t) {
    const double phase = 6 * TURN * t, height = (1 - cos(phase)) * (1 + 0.45 * sin(phase / 2));
    return vec_of(phase / 5 + 0.55 * sin(phase) + 0.3 * height, height);
}

const formula FORMULAS[FORMULA_COUNT] = {{"spiral", archimedes, false}, {"log spiral", logarithmic, false},
                                         {"sine wave", sine, false},    {"beats", beats, false},
                                         {"flower", flower, true},      {"daisy", daisy, true},
                                         {"ellipse", ellipse, true},    {"Lissajous", lissajous, true},
                                         {"airfoil", airfoil, false},   {"script", script, false}};
const formula LONG_WAVE = {"beats", beats, false};

elastica_curve *formula_curve(const formula *f, int laps, double *size) {
    enum { PER_LAP = 400 };
    const size_t count = (size_t)PER_LAP * (size_t)laps;
    elastica_point *points = malloc((3 * count + 1) * sizeof *points), low = vec_point(f->at(0)), high = low;
    int *degrees = malloc(count * sizeof *degrees);
    if (!points || !degrees)
        abort();
    for (size_t i = 0; i <= count; i++) {
        const double t = f->closed && i == count ? 0 : (double)i / PER_LAP, h = 1e-6;
        const vec point = f->at(t), handle = (f->at(t + h) - f->at(t - h)) / (2 * h * 3 * PER_LAP);
        points[3 * i] = vec_point(point);
        if (i)
            points[3 * i - 1] = vec_point(point - handle);
        if (i < count) {
            points[3 * i + 1] = vec_point(point + handle);
            degrees[i] = 3;
        }
        if (i <= PER_LAP) {
            low = (elastica_point){fmin(low.x, creal(point)), fmin(low.y, cimag(point))};
            high = (elastica_point){fmax(high.x, creal(point)), fmax(high.y, cimag(point))};
        }
    }
    *size = hypot(high.x - low.x, high.y - low.y);
    elastica_curve *curve = elastica_curve_segments(degrees, count, points, NULL, f->closed, NULL);
    free(points);
    free(degrees);
    return curve;
}
