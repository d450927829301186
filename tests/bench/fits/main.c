/* The library's quality, speed and piece counts, as the tables of docs/performance.md. */
#include "tables.h"
#include "timed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char USAGE[] =
    "Usage: bench_fits [TABLE [ARGUMENT]]\n"
    "  single [FILE]   one piece a cubic: 600 generated ones, or those of an NDJSON file whose lines are\n"
    "                  {\"curve\": {\"points\": [4 points]}, \"best_r4\": {\"free\", \"points\", "
    "\"tangents\"}}\n"
    "  pieces [ours]   long curves within a tolerance; \"ours\" leaves out the reference, which takes "
    "minutes\n"
    "  growth          time and memory against the number of points, and against length\n"
    "  drawings TOLERANCE FILE...   whole files; with the reference for up to 50\n"
    "With no table, all but the last.\n";

/* The first fit of a process builds the search's table and starts Ipopt. */
static void warm_up(void) {
    elastica_curve *curve =
        elastica_curve_bezier((elastica_point[]){{0, 0}, {1, 2}, {3, 2}, {4, 0}}, 4, NULL);
    printf("The first fit takes %.1f ms.\n", timed_fit(curve, NULL).ms);
    elastica_curve_free(curve);
}

static bool run_single(const char *file) {
    size_t count = 600;
    cubic *cubics = file ? corpus_read(file, &count) : corpus_generate(count, 2017);
    const bool usable = cubics && count;
    if (usable)
        table_of_single_fits(cubics, count);
    else
        fprintf(stderr, "No cubics could be read from %s.\n%s", file ? file : "the generator", USAGE);
    free(cubics);
    return usable;
}

int main(int argc, char **argv) {
    if (argc > 3 && !strcmp(argv[1], "drawings")) {
        warm_up();
        return !table_of_drawings(argv[2], argv + 3, (size_t)argc - 3);
    }
    const bool all = argc == 1, single = all || !strcmp(argv[1], "single");
    const bool pieces = all || !strcmp(argv[1], "pieces"), growth = all || !strcmp(argv[1], "growth");
    const char *argument = argc > 2 ? argv[2] : NULL;
    if (argc > 3 || !(single || pieces || growth) || (argument && !single && strcmp(argument, "ours") != 0)) {
        fputs(USAGE, stderr);
        return 2;
    }
    warm_up();
    if (growth) {
        table_of_points();
        table_of_lengths();
    }
    if (single && !run_single(argument))
        return 1;
    if (pieces)
        table_of_pieces(!argument);
    return 0;
}
