/* The bicubic spline through a grid of points. Each of two passes interpolates down the rows, and transposes.
 */
#include "core/error.h"
#include "surface/design/patch.h"

#include <stdlib.h>
#include <string.h>

/* A closed grid is wrapped on by this many rows at each end. A spline forgets an end by 0.27 a row. */
enum { WRAP = 12, DEGREE = 3, BAND = 2 * DEGREE + 1 };

/* Rows this near, as a share of the surface's size, are the same. */
static const double SAME_PLACE = 1e-9;

typedef struct {
    vec3 *points;
    size_t rows, columns;
} grid_table;

static vec3 *row_of(const grid_table *table, size_t i) {
    return table->points + i * table->columns;
}

static double row_distance(const grid_table *table, size_t a, size_t b) {
    double sum = 0;
    for (size_t j = 0; j < table->columns; j++)
        sum += vec3_length(row_of(table, a)[j] - row_of(table, b)[j]);
    return sum / table->columns;
}

static void drop_repeated_rows(grid_table *table) {
    size_t kept = 1;
    for (size_t i = 1; i < table->rows; i++)
        if (row_distance(table, kept - 1, i) > SAME_PLACE)
            memmove(row_of(table, kept++), row_of(table, i), table->columns * sizeof *table->points);
    table->rows = kept;
}

/* A closed grid with a corner where it closes is left open, and so keeps the corner. */
static bool closes_smoothly(const grid_table *table) {
    const size_t last = table->rows - 1;
    if (last < 4 || row_distance(table, 0, last) > SAME_PLACE)
        return false;
    double at_seam = 0;
    double beside = 0;
    for (size_t j = 0; j < table->columns; j++) {
        const vec3 in = row_of(table, last)[j] - row_of(table, last - 1)[j];
        const vec3 out = row_of(table, 1)[j] - row_of(table, 0)[j];
        at_seam += vec3_angle(in, out);
        beside += greater(vec3_angle(row_of(table, last - 1)[j] - row_of(table, last - 2)[j], in),
                          vec3_angle(out, row_of(table, 2)[j] - row_of(table, 1)[j]));
    }
    return at_seam <= 2 * beside + 0.05 * table->columns;
}

static bool wrap(grid_table *table) {
    const size_t period = table->rows - 1;
    grid_table wrapped = {NULL, table->rows + 2 * WRAP, table->columns};
    if (!(wrapped.points = malloc(wrapped.rows * table->columns * sizeof *table->points)))
        return false;
    for (size_t i = 0; i < wrapped.rows; i++)
        memcpy(row_of(&wrapped, i), row_of(table, (i + WRAP * (period - 1)) % period),
               table->columns * sizeof *table->points);
    free(table->points);
    *table = wrapped;
    return true;
}

static void space_rows(const grid_table *table, double exponent, double *places) {
    places[0] = 0;
    for (size_t i = 1; i < table->rows; i++)
        places[i] = places[i - 1] + pow(row_distance(table, i - 1, i), exponent);
}

/* How far rows lie from the cubic through their four neighbours. */
static double surprise(const grid_table *table, const double *places) {
    double sum = 0;
    for (size_t i = 2; i + 2 < table->rows; i++) {
        const size_t near[] = {i - 2, i - 1, i + 1, i + 2};
        double weights[] = {1, 1, 1, 1};
        for (int a = 0; a < 4; a++)
            for (int b = 0; b < 4; b++)
                weights[a] *=
                    a == b ? 1 : (places[i] - places[near[b]]) / (places[near[a]] - places[near[b]]);
        for (size_t j = 0; j < table->columns; j++) {
            vec3 miss = row_of(table, i)[j];
            for (int a = 0; a < 4; a++)
                miss -= weights[a] * row_of(table, near[a])[j];
            sum += vec3_dot(miss, miss);
        }
    }
    return sum;
}

/* By chord length, its root, or evenly: whichever makes the rows the most predictable. Samples of a formula
 * are usually even in its parameter, and those of a scan are not. */
static void choose_places(const grid_table *table, double *places) {
    double best = 1;
    double least = INFINITY;
    for (int halves = 2; halves >= 0; halves--) {
        space_rows(table, halves / 2.0, places);
        const double found = surprise(table, places);
        if (found < least) {
            least = found;
            best = halves / 2.0;
        }
    }
    space_rows(table, best, places);
}

/* Not-a-knot ends. The places become the knots' scale, on which the rows `margin` from the ends are 0 and 1.
 */
static void set_knots(patch_axis *axis, double *places, size_t margin) {
    const size_t n = axis->count;
    const size_t p = axis->degree;
    const double from = places[margin];
    const double width = places[n - 1 - margin] - from;
    for (size_t i = 0; i < n; i++)
        places[i] = (places[i] - from) / width;
    for (size_t i = 0; i <= n + p; i++)
        axis->knots[i] = places[i <= p ? 0 : i >= n ? n - 1 : i - 2];
}

/* Solves Σⱼ Nⱼ(placeᵢ)·cⱼ = rowᵢ in place. The matrix is totally positive, so it needs no pivoting. Row i
 * holds its columns from i − DEGREE on. */
static void collocate(grid_table *table, const patch_axis *axis, const double *places,
                      double (*matrix)[BAND]) {
    const size_t n = table->rows;
    for (size_t i = 0; i < n; i++) {
        double values[DEGREE + 1], slopes[DEGREE + 1];
        const size_t first = patch_basis(axis, places[i], values, slopes) - axis->degree;
        memcpy(&matrix[i][first + DEGREE - i], values, (axis->degree + 1) * sizeof *values);
    }
    for (size_t i = 0; i < n; i++)
        for (size_t below = 1; below <= DEGREE && i + below < n; below++) {
            const double factor = matrix[i + below][DEGREE - below] / matrix[i][DEGREE];
            for (size_t k = DEGREE; k < BAND; k++)
                matrix[i + below][k - below] -= factor * matrix[i][k];
            for (size_t j = 0; j < table->columns; j++)
                row_of(table, i + below)[j] -= factor * row_of(table, i)[j];
        }
    for (size_t i = n; i--;)
        for (size_t j = 0; j < table->columns; j++) {
            for (size_t above = 1; above <= DEGREE && i + above < n; above++)
                row_of(table, i)[j] -= matrix[i][DEGREE + above] * row_of(table, i + above)[j];
            row_of(table, i)[j] /= matrix[i][DEGREE];
        }
}

static bool transpose(grid_table *table) {
    const grid_table turned = {malloc(table->rows * table->columns * sizeof *table->points), table->columns,
                               table->rows};
    if (!turned.points)
        return false;
    for (size_t i = 0; i < table->rows; i++)
        for (size_t j = 0; j < table->columns; j++)
            row_of(&turned, j)[i] = row_of(table, i)[j];
    free(table->points);
    *table = turned;
    return true;
}

static bool interpolate_rows(grid_table *table, patch_axis *axis) {
    const bool closed = closes_smoothly(table);
    if (closed && !wrap(table))
        return false;
    axis->count = table->rows;
    axis->degree = table->rows > DEGREE ? DEGREE : (int)table->rows - 1;
    axis->knots = malloc((table->rows + DEGREE + 1) * sizeof *axis->knots);
    double *places = malloc(table->rows * sizeof *places);
    double(*matrix)[BAND] = calloc(table->rows, sizeof *matrix);
    const bool ok = axis->knots && places && matrix;
    if (ok) {
        choose_places(table, places);
        set_knots(axis, places, closed ? WRAP : 0);
        collocate(table, axis, places, matrix);
    }
    free(places);
    free(matrix);
    return ok && transpose(table);
}

elastica_status patch_interpolate(surface_patch *patch, const size_t count[2], elastica_error *error) {
    grid_table table = {patch->controls, count[U], count[V]};
    elastica_status status = ELASTICA_OK;
    for (int k = U; k <= V && !status; k++) {
        drop_repeated_rows(&table);
        if (table.rows < 2)
            status = fail(error, ELASTICA_INVALID, "surface/points", "the surface has no area: %s",
                          k == U ? "its rows are all the same" : "each row is one point");
        else if (!interpolate_rows(&table, &patch->axis[k]))
            status = fail_plainly(error, ELASTICA_NO_MEMORY);
    }
    patch->controls = table.points;
    patch->axis[U].stride = table.columns;
    patch->axis[V].stride = 1;
    return status;
}
