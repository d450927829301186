/* Plans moulds on one core, beside the coarsest even grid in which each block is one strip of a surface fit.
 * All are in millimetres, at a tolerance of 1, with blades of 700, 1100 and 1500 that bend to a radius of
 * 125, and stock of 1200 × 1000 × 600. With the argument "large" it also plans one of ten times the area. */
#include <elastica/elastica.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_EVEN_BLOCKS = 80, BLADE_COUNT = 3 };

static const double BLADES[BLADE_COUNT] = {700, 1100, 1500};
static const double GRID_PITCH = 25, CLEARANCE = 20;

typedef double height_function(double x, double y);

static double bump(double x, double y, double height, double radius) {
    return height * exp(-(x * x + y * y) / (radius * radius));
}

static double saddle(double x, double y) {
    return ((x - 1200) * (x - 1200) - (y - 900) * (y - 900)) / 7000;
}

static double dunes(double x, double y) {
    return 90 * sin(x / 330 + 0.4 * sin(y / 500)) * cos(y / 520);
}

static double ripples(double x, double y) {
    return 25 * sin((x + 0.7 * y) / 130);
}

static double trough_with_bump(double x, double y) {
    return (x - 1200) * (x - 1200) / 9000 + bump(x - 800, y - 650, 45, 150);
}

static double saddle_with_dents(double x, double y) {
    return saddle(x, y) + bump(x - 500, y - 1300, -35, 140) + bump(x - 1900, y - 450, 30, 130);
}

/* One bump in every 2400 × 1900. */
static double dunes_with_bumps(double x, double y) {
    return dunes(x, y) + bump(fmod(x, 2400) - 800, fmod(y, 1900) - 650, 45, 150);
}

typedef struct {
    double x, y, width, depth;
} area;

static elastica_surface *surface_over(height_function *height, area part) {
    const size_t rows = (size_t)ceil(part.width / GRID_PITCH) + 1;
    const size_t columns = (size_t)ceil(part.depth / GRID_PITCH) + 1;
    elastica_point3 *points = malloc(rows * columns * sizeof *points);
    for (size_t i = 0; points && i < rows; i++)
        for (size_t j = 0; j < columns; j++) {
            const double x = part.x + part.width * i / (rows - 1);
            const double y = part.y + part.depth * j / (columns - 1);
            points[i * columns + j] = (elastica_point3){x, y, height(x, y)};
        }
    elastica_surface *surface = elastica_surface_grid(points, rows, columns, NULL);
    free(points);
    return surface;
}

static elastica_options shop_options(void) {
    elastica_options options = elastica_default_options();
    options.tolerance = 1;
    options.limits.max_curvature = 0.008;
    options.limits.stable = true;
    return options;
}

static bool is_one_strip(height_function *height, area part) {
    elastica_surface *surface = surface_over(height, part);
    bool passes = false;
    for (int attempt = 0; attempt < 2 * BLADE_COUNT && !passes; attempt++) {
        elastica_options options = shop_options();
        options.blade.length = BLADES[attempt / 2];
        options.limits.max_length = options.blade.length - 2 * CLEARANCE;
        elastica_strip_options strips = elastica_default_strip_options();
        strips.way = attempt % 2 ? ELASTICA_ALONG_U : ELASTICA_ALONG_V;
        if ((attempt % 2 ? part.depth : part.width) > options.limits.max_length)
            continue;
        elastica_plan *plan;
        passes = !elastica_fit_surface(surface, &options, &strips, &plan, NULL) && plan->sweep_count == 1;
        elastica_plan_free(plan);
    }
    elastica_surface_free(surface);
    return passes;
}

/* A grid is likeliest to fail where the last one did, so it starts there. */
static bool grid_passes(height_function *height, area whole, int columns, int rows, elastica_point *hardest) {
    const double width = whole.width / columns;
    const double depth = whole.depth / rows;
    if (fmax(width, depth) > 1200 || fmin(width, depth) > 1000 || fmin(width, depth) < 100)
        return false;
    const int first = (int)(hardest->y / depth) * columns + (int)(hardest->x / width);
    for (int i = 0; i < columns * rows; i++) {
        const div_t at = div((first + i) % (columns * rows), columns);
        if (!is_one_strip(height, (area){at.rem * width, at.quot * depth, width, depth})) {
            *hardest = (elastica_point){(at.rem + 0.5) * width, (at.quot + 0.5) * depth};
            return false;
        }
    }
    return true;
}

/* 0 where there is none. */
static int best_even_grid(height_function *height, area whole) {
    elastica_point hardest = {0, 0};
    for (int count = 1; count <= MOST_EVEN_BLOCKS; count++)
        for (int columns = 1; columns <= count; columns++)
            if (count % columns == 0 && grid_passes(height, whole, columns, count / columns, &hardest))
                return count;
    return 0;
}

static double seconds_since(clock_t start) {
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static bool report(const char *name, height_function *height, area whole, bool with_even_grid) {
    const elastica_options options = shop_options();
    elastica_cut_options cut = elastica_default_cut_options();
    cut.blade_lengths = BLADES;
    cut.blade_count = BLADE_COUNT;
    cut.keep = (elastica_point3){0, 0, -1};
    memcpy(cut.max_size, (const double[]){1200, 1000, 600}, sizeof cut.max_size);
    cut.kerf = 1.5;
    cut.clearance = CLEARANCE;

    clock_t start = clock();
    elastica_surface *surface = surface_over(height, whole);
    elastica_plan *plan;
    elastica_error error;
    const elastica_status status = elastica_cut(surface, &options, &cut, &plan, &error);
    if (status)
        printf("%-20s %s", name, error.message);
    else
        printf("%-20s %4.1f x %.1f %7zu %6.2f", name, whole.width / 1e3, whole.depth / 1e3, plan->sweep_count,
               seconds_since(start));
    elastica_plan_free(plan);
    elastica_surface_free(surface);
    if (with_even_grid) {
        start = clock();
        const int even = best_even_grid(height, whole);
        printf(" %10d %6.2f", even, seconds_since(start));
    }
    printf("\n");
    fflush(stdout);
    return !status;
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        height_function *height;
    } moulds[] = {{"saddle", saddle},
                  {"dunes", dunes},
                  {"diagonal ripples", ripples},
                  {"trough with a bump", trough_with_bump},
                  {"saddle with dents", saddle_with_dents},
                  {"dunes with a bump", dunes_with_bumps}};
    bool planned = true;
    printf("%-20s %10s %7s %6s %10s %6s\n", "mould", "metres", "blocks", "CPU s", "even grid", "CPU s");
    for (size_t i = 0; i < sizeof moulds / sizeof *moulds; i++)
        planned &= report(moulds[i].name, moulds[i].height, (area){0, 0, 2400, 1800}, true);
    if (argc > 1 && strcmp(argv[1], "large") == 0)
        planned &= report("dunes with bumps", dunes_with_bumps, (area){0, 0, 7600, 5700}, false);
    return planned ? 0 : 1;
}
