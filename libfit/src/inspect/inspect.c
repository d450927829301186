#include "inspect/inspect.h"

#include "paper/guess.h"

#include <stdlib.h>

/* Places at which a piece is plotted, and Newton steps to the path from each. */
enum { STATIONS = 65, PROJECTIONS = 8 };

/* The polyline's accuracy, as a share of the path's length. A tighter tolerance moves it towards the finest.
 */
#define COARSEST 1e-5
#define FINEST 1e-6

/* A tolerance far longer than the path asks only for a first look, as the playground takes at a large sheet.
 * This share is a pixel of a path that fills the screen, and needs a fifth of the points. */
#define GLANCE 2e-4

/* A guess that coils faster than this is a blot on the page, and slow to trace. */
#define MAX_GUESS_RATE 1e3

struct inspector {
    source_path path;
    double accuracy;
    elastica_point *polyline;
    size_t count, capacity;
};

inspector *inspector_new(const elastica_curve *curve, const elastica_options *options) {
    inspector *in = calloc(1, sizeof *in);
    if (!in ||
        path_init(&in->path, curve, options->corner_angle_deg * M_PI / 180, options->tolerance, NULL)) {
        free(in);
        return NULL;
    }
    double wanted = options->tolerance / 20 / in->path.frame.scale;
    in->accuracy = wanted > 0 ? clamp(wanted, FINEST, COARSEST) : COARSEST;
    if (wanted > 1)
        in->accuracy = GLANCE;
    return in;
}

void inspector_free(inspector *in) {
    if (!in)
        return;
    path_release(&in->path);
    free(in->polyline);
    free(in);
}

static path_state state_at(const source_path *path, double s) {
    path_state state;
    path_sample(path, &s, 1, &state);
    return state;
}

static bool add_point(inspector *in, vec local) {
    if (in->count == in->capacity) {
        size_t capacity = 2 * in->capacity + 64;
        elastica_point *grown = realloc(in->polyline, capacity * sizeof *grown);
        if (!grown)
            return false;
        in->polyline = grown;
        in->capacity = capacity;
    }
    in->polyline[in->count++] = vec_point(in->path.frame.origin + in->path.frame.scale * local);
    return true;
}

/* A stretch of length s lies in the ellipse with foci at its ends, so within ½√(s² − chord²) of its chord. */
static bool add_stretch(inspector *in, double from, vec start, double to, vec end) {
    if (!((to - from) * (to - from) - vec_square(end - start) > 4 * in->accuracy * in->accuracy))
        return add_point(in, end);
    double s = (from + to) / 2;
    vec middle = state_at(&in->path, s).point;
    return add_stretch(in, from, start, s, middle) && add_stretch(in, s, middle, to, end);
}

const elastica_point *inspector_polyline(inspector *in, size_t *count) {
    const source_path *path = &in->path;
    double from = 0;
    vec start = state_at(path, 0).point;
    in->count = 0;
    bool ok = add_point(in, start);
    for (size_t i = 0; ok && i <= path->corner_count; i++) {
        double to = i < path->corner_count ? path->corners[i].s : 1;
        vec end = state_at(path, to).point;
        ok = to == from || add_stretch(in, from, start, to, end);
        from = to;
        start = end;
    }
    *count = in->count;
    return ok ? in->polyline : NULL;
}

/* Slides from s along the path's tangent towards the foot of the perpendicular. */
static double distance_near(const source_path *path, const double span[2], double s, vec point) {
    double least = INFINITY;
    for (int i = 0; i < PROJECTIONS; i++) {
        path_state state = state_at(path, s);
        least = lesser(vec_length(point - state.point), least);
        s = clamp(s + vec_dot(point - state.point, state.tangent), span[0], span[1]);
    }
    return least;
}

void inspector_deviations(const inspector *in, const elastica_piece *piece, const elastica_state *states,
                          size_t count, double *deviations) {
    const source_path *path = &in->path;
    double s[STATIONS];
    path_state stations[STATIONS];
    for (int j = 0; j < STATIONS; j++)
        s[j] = piece->span[0] + (piece->span[1] - piece->span[0]) * j / (STATIONS - 1);
    path_sample(path, s, STATIONS, stations);

    for (size_t i = 0; i < count; i++) {
        vec point = (vec_from(states[i].point) - path->frame.origin) / path->frame.scale;
        int nearest = 0;
        for (int j = 1; j < STATIONS; j++)
            if (vec_square(point - stations[j].point) < vec_square(point - stations[nearest].point))
                nearest = j;
        /* Both are upper bounds of the true distance. */
        deviations[i] = lesser(piece->residuals.max_deviation,
                               path->frame.scale * distance_near(path, piece->span, s[nearest], point));
    }
}

bool inspector_guess(const inspector *in, const elastica_piece *piece, size_t count, elastica_point *points) {
    fit_target target;
    double from = piece->span[0];
    double to = lesser(piece->span[1], from + 1);
    if (!(from < to) || !target_init(&target, &in->path, from, to))
        return false;
    bare_piece guess =
        piece_out_of(in->path.frame, piece_out_of(target.frame, paper_guess_for(&target).bare));
    target_release(&target);
    if (!(guess.length > 0 && shape_rate(guess.shape) < MAX_GUESS_RATE))
        return false;

    for (size_t done = 0; done < count; done += STATIONS) {
        size_t n = count - done < STATIONS ? count - done : STATIONS;
        double t[STATIONS];
        piece_state states[STATIONS];
        for (size_t i = 0; i < n; i++)
            t[i] = (double)(done + i) / (double)(count - 1) - 0.5;
        piece_sample(&guess, t, n, states);
        for (size_t i = 0; i < n; i++)
            points[done + i] = vec_point(states[i].point);
    }
    return true;
}
