/* Times whole surface requests, from JSON to JSON, on one core. Each is a 50 × 50 grid, and its tolerance is
 * a share of its bounding box's diagonal. */
#include "api.h"
#include "text/buffer.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { SIDE = 50, RUNS = 3 };

typedef struct {
    double x, y, z;
} point;

static point saddle(double u, double v) {
    const double x = 2 * u - 1, y = 2 * v - 1;
    return (point){x, y, (x * x - y * y) / 2};
}

static point dome(double u, double v) {
    const double x = 2 * u - 1, y = 2 * v - 1;
    return (point){x, y, sqrt(3 - x * x - y * y)};
}

static point facade(double u, double v) {
    return (point){3 * u, 2 * v, 0.12 * sin(9 * u + 2 * v) * cos(5 * v) + 0.05 * sin(7 * v + 3 * u * u)};
}

static point barrel(double u, double v) {
    return facade(0.1 + 0.7 * u + 0.1 * (2 * u - 1) * sin(M_PI * v),
                  0.1 + 0.7 * v + 0.1 * (2 * v - 1) * sin(M_PI * u));
}

static point ripples(double u, double v) {
    return (point){u, v, 0.03 * sin(20 * (u + v))};
}

static point vase(double u, double v) {
    const double radius = (1 + 0.3 * sin(7 * u)) * (1 + 0.1 * cos(6 * M_PI * v + 3 * u));
    return (point){radius * cos(2 * M_PI * v), radius * sin(2 * M_PI * v), 3 * u};
}

static const struct {
    const char *name;
    point (*at)(double u, double v);
    double share;
    const char *query;
} cases[] = {
    {"saddle", saddle, 1e-3, ""},
    {"dome", dome, 1e-3, ""},
    {"facade", facade, 1e-3, ""},
    {"facade, stable blade", facade, 1e-3, "blade.length=1.5&limits.stable"},
    {"facade, no inflection", facade, 1e-3, "limits.no_inflection"},
    {"facade, bowed edges", barrel, 1e-3, ""},
    {"diagonal ripples", ripples, 1e-3, ""},
    {"twisted vase", vase, 1e-3, ""},
    {"facade", facade, 1e-4, ""},
    {"facade", facade, 1e-5, ""},
};

/* Returns the tolerance. */
static double write_request(byte_buffer *body, point (*at)(double, double), double share) {
    point low = at(0, 0), high = low;
    buffer_text(body, "{\"surface\":{\"type\":\"grid\",\"points\":[");
    for (int i = 0; i < SIDE; i++)
        for (int j = 0; j < SIDE; j++) {
            const point p = at(i / (SIDE - 1.0), j / (SIDE - 1.0));
            low = (point){fmin(low.x, p.x), fmin(low.y, p.y), fmin(low.z, p.z)};
            high = (point){fmax(high.x, p.x), fmax(high.y, p.y), fmax(high.z, p.z)};
            buffer_printf(body, "%s[%.17g,%.17g,%.17g]", j ? "," : i ? "],[" : "[", p.x, p.y, p.z);
        }
    const double tolerance = share * hypot(hypot(high.x - low.x, high.y - low.y), high.z - low.z);
    buffer_printf(body, "]]},\"tolerance\":%.17g}", tolerance);
    return tolerance;
}

int main(void) {
    int failures = 0;
    printf("%-24s %9s %6s %8s %20s %7s\n", "surface", "tolerance", "strips", "sections",
           "deviation/tolerance", "CPU ms");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        byte_buffer body = {0};
        const double tolerance = write_request(&body, cases[i].at, cases[i].share);
        api_response r = {0};
        double best = INFINITY;
        for (int run = 0; run < RUNS; run++) {
            api_response_free(&r);
            const clock_t start = clock();
            r = api_handle(&(api_request){.route = API_SURFACE,
                                          .body = {body.data, body.size},
                                          .query = {cases[i].query, strlen(cases[i].query)},
                                          .limits = api_default_limits()});
            best = fmin(best, 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC);
        }
        if (r.code)
            printf("%-24s %9.0e %s\n", cases[i].name, cases[i].share, r.code);
        else
            printf("%-24s %9.0e %6zu %8zu %20.2f %7.0f\n", cases[i].name, cases[i].share, r.paths,
                   r.pieces / r.paths, r.max_deviation / tolerance, best);
        failures += r.code != NULL;
        api_response_free(&r);
        buffer_release(&body);
    }
    return failures > 0;
}
