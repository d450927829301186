/* Usage: bench_models TOLERANCE FILE...
 * Reads each model, and prints its size and what reading it took. The peak of memory is that of the run so
 * far, and holds the file's own bytes. */
#include "formats/model/model.h"
#include "text/buffer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

typedef struct {
    double seconds, peak_megabytes;
} usage;

/* Of this process and of the mesher that it ran. */
static usage usage_so_far(void) {
    static const int whose[] = {RUSAGE_SELF, RUSAGE_CHILDREN};
    usage total = {0};
    for (int i = 0; i < 2; i++) {
        struct rusage used;
        getrusage(whose[i], &used);
        total.seconds += (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                         1e-6 * (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec);
        total.peak_megabytes += (double)used.ru_maxrss / 1024;
    }
    return total;
}

static bool load(const char *path, byte_buffer *bytes) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    char block[1 << 16];
    for (size_t size; (size = fread(block, 1, sizeof block, file));)
        buffer_append(bytes, block, size);
    fclose(file);
    return !bytes->failed;
}

static double area_of(const model *mesh) {
    double area = 0;
    for (const uint32_t *corner = mesh->corners; corner < mesh->corners + 3 * mesh->triangle_count;
         corner += 3) {
        const surface_point a = mesh->points[corner[0]], b = mesh->points[corner[1]],
                            c = mesh->points[corner[2]];
        const surface_point normal = surface_normal(
            &(surface_plane){a, {b.x - a.x, b.y - a.y, b.z - a.z}, {c.x - a.x, c.y - a.y, c.z - a.z}});
        area += hypot(hypot(normal.x, normal.y), normal.z) / 2;
    }
    return area;
}

static void measure(const char *path, api_bytes body, double tolerance) {
    const model_options options = {.tolerance = tolerance, .max_triangles = 10000000};
    model mesh = {0};
    read_error error;
    const usage before = usage_so_far();
    const bool ok = model_read(model_sniff(body, (api_bytes){0}), body, &options, &mesh, &error);
    const usage after = usage_so_far();
    if (ok)
        printf("%s: %zu triangles, area %.7g, meshing error %.3g, %.2f s, %.0f MB\n", path,
               mesh.triangle_count, area_of(&mesh), mesh.meshing_error, after.seconds - before.seconds,
               after.peak_megabytes);
    else
        printf("%s: %s at line %zu: %s\n", path, error.code, error.line, error.detail);
    for (size_t i = 0; i < mesh.warning_count; i++)
        printf("  %s\n", mesh.warnings[i]);
    model_release(&mesh);
}

int main(int argc, char **argv) {
    const double tolerance = argc > 2 ? strtod(argv[1], NULL) : 0;
    if (!(tolerance > 0)) {
        fputs("Usage: bench_models TOLERANCE FILE...\n", stderr);
        return EXIT_FAILURE;
    }
    for (int i = 2; i < argc; i++) {
        byte_buffer bytes = {0};
        if (load(argv[i], &bytes))
            measure(argv[i], (api_bytes){bytes.data, bytes.size}, tolerance);
        else
            perror(argv[i]);
        buffer_release(&bytes);
    }
    return EXIT_SUCCESS;
}
