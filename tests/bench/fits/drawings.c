/* Whole files, from their bytes to the answer's. */
#include "api.h"
#include "tables.h"
#include "text/buffer.h"
#include "timed.h"

#include <stdio.h>
#include <stdlib.h>

/* The reference takes seconds a file. */
enum { MOST_FOR_REFERENCE = 50 };

static bool read_file(const char *name, byte_buffer *into) {
    FILE *in = fopen(name, "rb");
    if (!in) {
        perror(name);
        return false;
    }
    char chunk[4096];
    for (size_t size; (size = fread(chunk, 1, sizeof chunk, in));)
        buffer_append(into, chunk, size);
    fclose(in);
    return !into->failed;
}

static bool print_row(const char *method, const char *continuity, const char *tolerance, char *const *files,
                      size_t count, double *ms) {
    char query[200];
    const int size =
        snprintf(query, sizeof query, "method=%s&continuity=%s&tolerance=%.30s&timeout_ms=600000", method,
                 continuity, tolerance);
    size_t met = 0, pieces = 0;
    for (size_t i = 0; i < count; i++) {
        byte_buffer body = {0};
        if (!read_file(files[i], &body)) {
            buffer_release(&body);
            return false;
        }
        const double started = processor_ms();
        api_response r = api_handle(&(api_request){
            .body = {body.data, body.size}, .query = {query, (size_t)size}, .limits = api_default_limits()});
        ms[i] = processor_ms() - started;
        met += r.status == 200;
        pieces += r.pieces;
        api_response_free(&r);
        buffer_release(&body);
    }
    const spread s = spread_of(ms, count);
    printf("| %s | %s | %zu of %zu | %zu | %.1f | %.1f | %.0f |\n", method, continuity, met, count, pieces,
           s.median, s.mean, s.p99);
    fflush(stdout);
    return true;
}

bool table_of_drawings(const char *tolerance, char *const *files, size_t count) {
    double *ms = calloc(count, sizeof *ms);
    bool readable = ms;
    puts("\n| method | continuity | fitted | pieces | median ms | mean ms | p99 ms "
         "|\n|---|---|--:|--:|--:|--:|--:|");
    for (int row = 0; row < 2 * METHOD_COUNT - 1 && readable; row++)
        if (row != ELASTICA_METHOD_REFERENCE || count <= MOST_FOR_REFERENCE)
            readable = print_row(METHOD_NAMES[row % METHOD_COUNT], row < METHOD_COUNT ? "g1" : "g2",
                                 tolerance, files, count, ms);
    free(ms);
    return readable;
}
