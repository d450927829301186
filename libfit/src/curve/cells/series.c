#include "curve/cells/series.h"

#include "core/lanes.h"

#include <pthread.h>

static struct {
    double nodes[SERIES_TERMS];
    double share[SERIES_TERMS][SERIES_TERMS];  /* [j][k]: of value j in the coefficient of Tₖ */
    double powers[SERIES_TERMS][SERIES_TERMS]; /* [k][j]: of vʲ in Tₖ */
} tables;

static void fill_tables(void) {
    for (int j = 0; j < SERIES_TERMS; j++) {
        const double angle = M_PI * (j + 0.5) / SERIES_TERMS;
        tables.nodes[j] = cos(angle);
        for (int k = 0; k < SERIES_TERMS; k++) {
            const int phase = k * (2 * j + 1) % (4 * SERIES_TERMS);
            tables.share[j][k] = cos(M_PI * phase / (2 * SERIES_TERMS)) * (k ? 2 : 1) / SERIES_TERMS;
        }
    }
    tables.powers[0][0] = tables.powers[1][1] = 1;
    for (int k = 2; k < SERIES_TERMS; k++)
        for (int j = 0; j <= k; j++)
            tables.powers[k][j] = (j ? 2 * tables.powers[k - 1][j - 1] : 0) - tables.powers[k - 2][j];
}

const double *series_nodes(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    return tables.nodes;
}

SIMD_INLINE void combine_rows(const double *factors, int count, double rows[][SERIES_TERMS], double *sum) {
    lanes sums[SERIES_TERMS / LANES] = {0};
    for (int i = 0; i < count; i++)
#pragma GCC unroll 4
        for (int k = 0; k < SERIES_TERMS / LANES; k++)
            sums[k] += factors[i] * lanes_load(rows[i] + k * LANES);
    memcpy(sum, sums, sizeof sums);
}

SIMD_CLONES static int fit(const double *values, double accuracy, double *powers) {
    double chebyshev[SERIES_TERMS];
    combine_rows(values, SERIES_TERMS, tables.share, chebyshev);
    int degree = SERIES_TERMS - 1;
    while (degree > 0 && fabs(chebyshev[degree]) <= accuracy)
        degree--;
    combine_rows(chebyshev, degree + 1, tables.powers, powers);
    /* An even or odd function has every other term zero, so two must be small. */
    return degree < SERIES_TERMS - 2 ? degree : -1;
}

int series_fit(const double *values, double accuracy, double *powers) {
    return fit(values, accuracy, powers);
}
