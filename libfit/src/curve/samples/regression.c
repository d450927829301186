#include "curve/samples/regression.h"

enum { TERMS = MAX_REGRESSION_DEGREE + 1 };

/* Gauss's elimination on the normal equations. It stops at the first power that the stations cannot tell
 * from the lower ones. */
static void solve(local_regression *regression, const double *moments, vec *sums) {
    double a[TERMS][TERMS];
    for (int i = 0; i < TERMS; i++)
        for (int j = 0; j < TERMS; j++)
            a[i][j] = moments[i + j];
    for (int k = 0; k < regression->degree; k++) {
        for (int i = k + 1; i <= regression->degree; i++) {
            const double factor = a[i][k] / a[k][k];
            for (int j = k; j <= regression->degree; j++)
                a[i][j] -= factor * a[k][j];
            sums[i] -= factor * sums[k];
        }
        if (!(a[k + 1][k + 1] > 1e-10 * moments[0]))
            regression->degree = k;
    }
    for (int i = regression->degree; i >= 0; i--) {
        for (int j = i + 1; j <= regression->degree; j++)
            sums[i] -= a[i][j] * regression->powers[j];
        regression->powers[i] = sums[i] / a[i][i];
    }
}

local_regression regress(const station_list *list, long first, const double *t, long count, int degree) {
    local_regression regression = {.origin = station_at(list, first)->point,
                                   .centre = (t[0] + t[count - 1]) / 2,
                                   .per_width = 2 / (t[count - 1] - t[0] + 1e-300),
                                   .degree = count > degree ? degree : (int)count - 1};
    double moments[2 * TERMS - 1] = {0};
    vec sums[TERMS] = {0};
    for (long i = 0; i < count; i++) {
        const sample_station *station = station_at(list, first + i);
        const double x = (t[i] - regression.centre) * regression.per_width;
        double term = station->weight;
        for (int k = 0; k <= 2 * regression.degree; k++) {
            moments[k] += term;
            if (k <= regression.degree)
                sums[k] += term * (station->point - regression.origin);
            term *= x;
        }
    }
    solve(&regression, moments, sums);
    return regression;
}

vec regression_at(const local_regression *regression, double t, vec *slope) {
    const double x = (t - regression->centre) * regression->per_width;
    vec sum = 0;
    *slope = 0;
    for (int k = regression->degree; k >= 0; k--) {
        *slope = *slope * x + sum;
        sum = sum * x + regression->powers[k];
    }
    *slope *= regression->per_width;
    return regression->origin + sum;
}
