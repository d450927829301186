/* What reading a request and printing its answer cost, beside the fit between them; and the time and peak
 * memory of large requests, each in a process of its own. */
#include "api.h"
#include "text/buffer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RUNS = 2001, STAGES = 3 };

static api_response fit(byte_buffer *body) {
    api_request request = {.body = {body->data, body->size}, .limits = api_default_limits()};
    api_response response = api_handle(&request);
    api_response_free(&response);
    return response;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void time_cubics(int samples) {
    static double times[STAGES][RUNS];
    for (int i = 0; i < RUNS; i++) {
        byte_buffer body = {0};
        buffer_printf(&body,
                      "{\"id\":%d,\"method\":\"fast\",\"samples\":%d,\"curve\":{\"type\":\"bezier\","
                      "\"points\":[[0,0],[%.4f,%.4f],[%.4f,%.4f],[1,0]]}}",
                      i, samples, 0.3 + 0.3 * sin(i), 0.6 * sin(2.1 * i), 0.7 + 0.3 * sin(3.3 * i),
                      0.6 * cos(4.7 * i));
        api_response r = fit(&body);
        times[0][i] = r.parse_ms;
        times[1][i] = r.solve_ms;
        times[2][i] = r.print_ms;
        buffer_release(&body);
    }
    printf("%7d", samples);
    for (int stage = 0; stage < STAGES; stage++) {
        qsort(times[stage], RUNS, sizeof(double), ascending);
        printf(" %8.1f", 1e3 * times[stage][RUNS / 2]);
    }
    putchar('\n');
}

/* Points as objects with a z make the largest tree that a polyline can. */
static void run_polyline(int count, bool as_objects) {
    byte_buffer body = {0};
    buffer_text(&body, "{\"method\":\"fast\",\"curve\":{\"type\":\"polyline\",\"points\":[");
    for (int i = 0; i < count; i++)
        buffer_printf(&body, as_objects ? "%s{\"x\":%.20f,\"y\":%.20f,\"z\":%.18f}" : "%s[%.9f,%.9f]",
                      i ? "," : "", 3.0 * i / count, sin(3.0 * i / count), 1.0);
    buffer_text(&body, "]}}");
    api_response r = fit(&body);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%7d %-8s %6d %8.2f %8.1f %8.1f %8.0f\n", count, as_objects ? "objects" : "pairs", r.status,
           (double)body.size / 1e6, r.parse_ms, r.solve_ms, (double)usage.ru_maxrss * 1024 / 1e6);
    buffer_release(&body);
}

int main(void) {
    printf("Cubics by the method fast, median µs\nsamples    parse      fit    print\n");
    time_cubics(0);
    time_cubics(33);

    printf("\nPolylines\n points as       status  body MB parse ms   fit ms  peak MB\n");
    for (int as_objects = 0; as_objects < 2; as_objects++)
        for (int count = 2000; count <= 200000; count *= 10) {
            fflush(stdout);
            if (fork() == 0) {
                run_polyline(count, as_objects);
                return 0;
            }
            wait(NULL);
        }
    return 0;
}
