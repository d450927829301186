#include "curve/kinks.h"

#include "curve/samples/jitter.h"

/* A swerve needs three chords. */
enum { LEAST_CHORDS = 3 };

typedef struct {
    const cell_list *list;
    corner_rules rules;
    double *kinks;
} kink_survey;

static const path_cell *cell_at(const kink_survey *survey, size_t i) {
    return survey->list->cells + i % survey->list->count;
}

/* Of the `chords` line cells from `first` on. The kinks at the two ends of an open row stay as drawn. */
static bool clean_row(const kink_survey *survey, size_t first, size_t chords, bool closed) {
    const size_t count = closed ? chords : chords + 1;
    const sample_list vertices = {.points = malloc(count * sizeof(vec)), .count = count, .closed = closed};
    known_corner *corners = malloc(count * sizeof *corners);
    bend_list bends = {0};
    bool done = vertices.points && corners;
    for (size_t i = 0; done && i < count; i++) {
        const vec *line = cell_points(survey->list, cell_at(survey, first + (i < chords ? i : i - 1)));
        vertices.points[i] = i < chords ? line[0] - line[1] : line[0] + line[1];
    }
    done = done && bends_of(&vertices, &bends);
    corner_rules rules = survey->rules;
    rules.jitter = done ? jitter_of(&vertices, &bends, rules.tolerance) : 0;
    if (done && rules.jitter > 0) {
        done = jitter_find_corners(&vertices, &bends, &rules, corners);
        for (size_t i = closed ? 0 : 1; done && i < chords; i++)
            survey->kinks[(first + i) % survey->list->count] = corners[i].turn;
    }
    bends_release(&bends);
    free(vertices.points);
    free(corners);
    return done;
}

static bool clean_rows(const kink_survey *survey, bool closed) {
    const size_t count = survey->list->count;
    size_t start = 0;
    while (closed && start < count && cell_at(survey, start)->degree == 1)
        start++;
    if (start == count)
        return count < LEAST_CHORDS || clean_row(survey, 0, count, true);
    for (size_t first = start, end = start; end <= start + count; end++) {
        if (end < start + count && cell_at(survey, end)->degree == 1)
            continue;
        if (end - first >= LEAST_CHORDS && !clean_row(survey, first, end - first, false))
            return false;
        first = end + 1;
    }
    return true;
}

double *path_kinks(const source_path *path, double corner_angle, double tolerance) {
    const cell_list *list = &path->geometry->list;
    const kink_survey survey = {list,
                                {.tolerance = tolerance, .corner_angle = corner_angle, .chords_drawn = true},
                                malloc(list->count * sizeof *survey.kinks)};
    if (!survey.kinks)
        return NULL;
    for (size_t i = 0; i < list->count; i++)
        survey.kinks[i] = fabs(list->cells[i].kink);
    if (tolerance == 0 || path->geometry->sampled || clean_rows(&survey, path->closed))
        return survey.kinks;
    free(survey.kinks);
    return NULL;
}
