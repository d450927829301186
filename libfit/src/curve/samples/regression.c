#include "curve/samples/regression.h"

enum { TERMS = MAX_REGRESSION_DEGREE + 1 };

/* Gauss's elimination on the normal equations. It stops at the first power that the stations cannot tell
 * from the lower ones. */
static void solve(regression *r, const double *moments, vec *sums) {
    double a[TERMS][TERMS];
    for (int i = 0; i < TERMS; i++)
        for (int j = 0; j < TERMS; j++)
            a[i][j] = moments[i + j];
    for (int k = 0; k < r->degree; k++) {
        for (int i = k + 1; i <= r->degree; i++) {
            const double factor = a[i][k] / a[k][k];
            for (int j = k; j <= r->degree; j++)
                a[i][j] -= factor * a[k][j];
            sums[i] -= factor * sums[k];
        }
        if (!(a[k + 1][k + 1] > 1e-10 * moments[0]))
            r->degree = k;
    }
    for (int i = r->degree; i >= 0; i--) {
        for (int j = i + 1; j <= r->degree; j++)
            sums[i] -= a[i][j] * r->powers[j];
        r->powers[i] = sums[i] / a[i][i];
    }
}

regression regress(const station_list *list, long first, const double *t, long count, int degree) {
    regression r = {.origin = station_at(list, first)->point,
                    .centre = (t[0] + t[count - 1]) / 2,
                    .per_width = 2 / (t[count - 1] - t[0] + 1e-300),
                    .degree = count > degree ? degree : (int)count - 1};
    double moments[2 * TERMS - 1] = {0};
    vec sums[TERMS] = {0};
    for (long i = 0; i < count; i++) {
        const station *s = station_at(list, first + i);
        const double x = (t[i] - r.centre) * r.per_width;
        double term = s->weight;
        for (int k = 0; k <= 2 * r.degree; k++) {
            moments[k] += term;
            if (k <= r.degree)
                sums[k] += term * (s->point - r.origin);
            term *= x;
        }
    }
    solve(&r, moments, sums);
    return r;
}

vec regression_at(const regression *r, double t, vec *slope) {
    const double x = (t - r->centre) * r->per_width;
    vec sum = 0;
    *slope = 0;
    for (int k = r->degree; k >= 0; k--)
        *slope = *slope * x + sum, sum = sum * x + r->powers[k];
    *slope *= r->per_width;
    return r->origin + sum;
}
