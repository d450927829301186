/* How each reader's time and memory grow when the file grows tenfold. Each file is read in a process of its
 * own, so that the peak memory is that read's. */
#include "formats/drawing.h"
#include "text/buffer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { SMALL = 10000, RUNS = 3, SHUFFLE_STEP = 7919 };

static void svg_with_classes(byte_buffer *file, int count) {
    buffer_text(file, "<svg viewBox='0 0 900 900'><style>");
    for (int i = 0; i < count; i += 10)
        buffer_printf(file, ".c%d{stroke:red}", i / 10);
    buffer_text(file, "</style>");
    for (int i = 0; i < count; i++)
        buffer_printf(file, "<path id='p%d' class='c%d' transform='rotate(%d)' d='M%d 0c1 2 3 2 4 0'/>\n", i,
                      i / 10, i % 360, i % 900);
    buffer_text(file, "</svg>");
}

/* Lines between points of a circle, out of order: a ring to chain, or spokes that all meet in one point. */
static void dxf_lines(byte_buffer *file, int count, double inner_radius) {
    buffer_text(file, "0\nSECTION\n2\nENTITIES\n");
    for (long i = 0; i < count; i++) {
        double from = 2 * M_PI * (double)(i * SHUFFLE_STEP % count) / count, to = from + 2 * M_PI / count;
        buffer_printf(file, "0\nLINE\n8\nCut\n10\n%.9f\n20\n%.9f\n11\n%.9f\n21\n%.9f\n",
                      inner_radius * cos(from), inner_radius * sin(from), 500 * cos(to), 500 * sin(to));
    }
    buffer_text(file, "0\nENDSEC\n0\nEOF\n");
}

static void dxf_ring(byte_buffer *file, int count) {
    dxf_lines(file, count, 500);
}

static void dxf_star(byte_buffer *file, int count) {
    dxf_lines(file, count, 0);
}

/* Each edge of a wavy ring twice, out of order, with all its ends rounded their own way. */
static void dxf_untidy_ring(byte_buffer *file, int count) {
    const int edges = count / 2;
    buffer_text(file, "0\nSECTION\n2\nENTITIES\n");
    for (long i = 0; i < count; i++) {
        buffer_text(file, "0\nLINE\n");
        for (int end = 0; end < 2; end++) {
            const double angle = 2 * M_PI * (double)(i * SHUFFLE_STEP % edges + end) / edges;
            const double radius =
                edges * (0.2 + 0.01 * sin(9 * angle)) + 0.005 * sin(1e3 * (double)(2 * i + end));
            buffer_printf(file, "1%d\n%.3f\n2%d\n%.3f\n", end, radius * cos(angle), end, radius * sin(angle));
        }
    }
    buffer_text(file, "0\nENDSEC\n0\nEOF\n");
}

/* Dashes in rows, none of which meets another. */
static void dxf_dashes(byte_buffer *file, int count) {
    buffer_text(file, "0\nSECTION\n2\nENTITIES\n");
    for (int i = 0; i < count; i++)
        buffer_printf(file, "0\nLINE\n10\n%d\n20\n%d\n11\n%d.5\n21\n%d.5\n", 2 * (i % 400), i / 400,
                      2 * (i % 400), i / 400);
    buffer_text(file, "0\nENDSEC\n0\nEOF\n");
}

static void csv_points(byte_buffer *file, int count) {
    buffer_text(file, "x,y\n");
    for (int i = 0; i < count; i++)
        buffer_printf(file, "%.6f,%.6f\n", i / 100.0, sin(i / 100.0));
}

typedef struct {
    const char *name;
    drawing_source source;
    void (*write)(byte_buffer *file, int count);
} file_kind;

static double peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static int measure(file_kind kind, int count) {
    byte_buffer file = {0};
    kind.write(&file, count);
    double before = peak_megabytes(), memory = 0, least_ms = INFINITY;
    size_t paths = 0;
    for (int run = 0; run < RUNS; run++) {
        flat_drawing d = {0};
        read_error error;
        clock_t start = clock();
        if (!read_file(kind.source, (api_bytes){file.data, file.size},
                       &(read_options){.max_points = 1000000, .tolerance = 0.1}, &d, &error)) {
            fprintf(stderr, "%s: %s\n", kind.name, error.detail);
            return EXIT_FAILURE;
        }
        least_ms = fmin(least_ms, 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC);
        memory = run ? memory : peak_megabytes() - before;
        paths = d.path_count;
        drawing_release(&d);
    }
    printf("%-10s %8d %8.1f %8.1f %10.1f %8zu\n", kind.name, count, (double)file.size / (1 << 20), least_ms,
           memory, paths);
    buffer_release(&file);
    return EXIT_SUCCESS;
}

int main(void) {
    static const file_kind kinds[] = {
        {"SVG paths", SOURCE_SVG, svg_with_classes}, {"DXF ring", SOURCE_DXF, dxf_ring},
        {"DXF untidy", SOURCE_DXF, dxf_untidy_ring}, {"DXF dashes", SOURCE_DXF, dxf_dashes},
        {"DXF star", SOURCE_DXF, dxf_star},          {"CSV", SOURCE_TABLE, csv_points}};
    printf("%-10s %8s %8s %8s %10s %8s\n", "file", "items", "MiB", "CPU ms", "added MiB", "paths");
    fflush(stdout);
    for (size_t i = 0; i < 2 * (sizeof kinds / sizeof *kinds); i++) {
        int status;
        pid_t child = fork();
        if (child == 0)
            return measure(kinds[i / 2], i % 2 ? 10 * SMALL : SMALL);
        if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0)
            return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
