#include "corpus.h"

#include "optimiser/descend.h"
#include "random.h"
#include "search/search.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>

const char *const ENDS_NAMES[ENDS_COUNT] = {"free", "points", "tangents"};

static bool parse_cubic(const char *line, cubic *c) {
    cJSON *item = cJSON_Parse(line);
    const cJSON *points = cJSON_GetObjectItem(cJSON_GetObjectItem(item, "curve"), "points");
    const bool valid = cJSON_GetArraySize(points) == 4;
    for (int i = 0; i < 4 && valid; i++) {
        const cJSON *point = cJSON_GetArrayItem(points, i);
        c->points[i] = (elastica_point){cJSON_GetNumberValue(cJSON_GetArrayItem(point, 0)),
                                        cJSON_GetNumberValue(cJSON_GetArrayItem(point, 1))};
    }
    for (int ends = 0; ends < ENDS_COUNT; ends++) {
        const cJSON *best = cJSON_GetObjectItem(cJSON_GetObjectItem(item, "best_r4"), ENDS_NAMES[ends]);
        c->best_r4[ends] = cJSON_IsNumber(best) ? best->valuedouble : INFINITY;
    }
    cJSON_Delete(item);
    return valid;
}

cubic *corpus_read(const char *file, size_t *count) {
    enum { MOST = 100000 };
    FILE *in = fopen(file, "r");
    if (!in)
        return NULL;
    cubic *cubics = calloc(MOST, sizeof *cubics);
    char line[4096];
    for (*count = 0; cubics && *count < MOST && fgets(line, sizeof line, in);)
        *count += parse_cubic(line, &cubics[*count]);
    (void)fclose(in);
    return cubics;
}

static double widely_searched_r4(const source_path *p, const fit_target *g, elastica_ends ends,
                                 uint64_t *seed) {
    static target_samples nodes;
    static descent_workspace work;
    const hold held = (hold)ends;
    const coarse_curve o = coarse_curve_of(p, 0, 1, g->frame);
    samples_of(g, ELASTICA_NORM_L2, &nodes);
    workspace_init(&work);
    const fit_problem m = {.count = 1, .ends = {{held, g->start}, {held, g->end}}, .samples = &nodes};
    double best = INFINITY;
    for (int round = 0; round < 640 / STARTS; round++) {
        piece_shape starts[STARTS];
        for (int i = 0; i < STARTS; i++) {
            const double omega = random_between(seed, 0, 20), reach = 8 + 2 * omega;
            const vec force = omega * omega * vec_heading(random_between(seed, -M_PI, M_PI));
            starts[i] = (piece_shape){random_between(seed, -reach, reach), creal(force), cimag(force)};
        }
        candidate found[STARTS];
        const int count = search_from(&o, ends, starts, SEARCH_FULLY, found);
        for (int i = 0; i < count && (i == 0 || found[i].misfit < 4 * best); i++) {
            work.x->pieces[0] = moving_piece_of(found[i].bare, FORM_ANY);
            if (descend(&m, &work, (descent_effort){.iterations = 200, .least_gain = 1e-7}).feasible &&
                descend_finish(&m, &work))
                best = fmin(best, work.x->misfit);
        }
    }
    return sqrt(best);
}

static void find_best(cubic *c, uint64_t *seed) {
    elastica_curve *curve = elastica_curve_bezier(c->points, 4, NULL);
    source_path p;
    fit_target g;
    if (!curve || path_init(&p, curve, M_PI, 0, NULL) || !target_init(&g, &p, 0, 1))
        abort();
    for (int ends = 0; ends < ENDS_COUNT; ends++)
        c->best_r4[ends] = widely_searched_r4(&p, &g, (elastica_ends)ends, seed);
    target_release(&g);
    path_release(&p);
    elastica_curve_free(curve);
}

static cubic with_handles(uint64_t *seed, double shortest, double longest, double widest) {
    vec handles[2];
    for (int i = 0; i < 2; i++) {
        const double length = random_between(seed, shortest, longest);
        handles[i] = length * vec_heading(random_between(seed, -widest, widest));
    }
    return (cubic){.points = {{0, 0}, vec_point(handles[0]), vec_point(1 - handles[1]), {1, 0}}};
}

cubic *corpus_generate(size_t count, uint64_t seed) {
    cubic *cubics = calloc(count, sizeof *cubics);
    for (size_t i = 0; cubics && i < count; i++) {
        cubics[i] =
            i % 3 ? with_handles(&seed, 0.05, 0.6, M_PI / 3) : with_handles(&seed, 0.15, 1, 2 * M_PI / 3);
        for (int j = 0; j < 4 && i % 3 == 1; j++) {
            cubics[i].points[j].x = random_between(&seed, 0, 1);
            cubics[i].points[j].y = random_between(&seed, 0, 1);
        }
    }
    for (size_t i = 0; cubics && i < count; i++)
        find_best(&cubics[i], &seed);
    return cubics;
}
