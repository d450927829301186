#include "curve/distance/raw.h"

#include "curve/distance/feet.h"

static size_t samples_before(const struct path_geometry *g, double s) {
    size_t low = 0;
    size_t high = g->sample_count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (g->samples[middle].s < s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Most samples are cleared in batches, by the span that was nearest to an earlier one. */
static void include(deviation *found, const raw_sample *samples, size_t count, double lap,
                    const span_row *bare_pieces) {
    place nearest = {0, 0};
    for (size_t done = 0; done < count;) {
        double x[FEET], y[FEET], squares[FEET];
        for (size_t i = 0; i < FEET; i++) {
            const vec point = samples[done + i < count ? done + i : count - 1].point;
            x[i] = creal(point);
            y[i] = cimag(point);
        }
        const size_t tried = nearest.span;
        span_distances(bare_pieces->spans + tried, x, y, squares);
        for (size_t i = 0; i < FEET && done < count && nearest.span == tried; i++, done++) {
            if (squares[i] * NEAREST_SLACK < found->distance * found->distance)
                continue;
            const double distance =
                span_row_nearest(bare_pieces, samples[done].point, 0, &nearest) * NEAREST_SLACK;
            if (distance > found->distance)
                *found = (deviation){distance, samples[done].s + lap};
        }
    }
}

void include_raw_samples(deviation *found, const source_path *path, double from, double to,
                         const span_row *bare_pieces) {
    const struct path_geometry *g = path->geometry;
    for (int lap = path->closed ? (int)floor(from) : 0; g->sample_count && lap <= (path->closed ? to : 0);
         lap++) {
        const size_t first = samples_before(g, from - lap - SAME_S);
        const size_t end = samples_before(g, to - lap + SAME_S);
        include(found, g->samples + first, end - first, lap, bare_pieces);
    }
    found->s = clamp(found->s, from, to);
}
