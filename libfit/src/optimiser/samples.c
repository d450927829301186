#include "optimiser/samples.h"

enum { BINS = (MAX_SAMPLES - 2) / 2 - 1, FIELDS = 3 };

static void add(samples *s, double t, double weight, const vec fields[FIELDS]) {
    const int i = s->count++;
    s->fraction[i] = clamp(t + 0.5, i ? s->fraction[i - 1] : 0, 1);
    s->weight[i] = weight;
    s->point[i] = fields[0], s->tangent[i] = fields[1], s->bend[i] = fields[2];
}

static void node_fields(const target *g, size_t j, vec fields[FIELDS]) {
    fields[0] = vec_of(g->x[j], g->y[j]);
    fields[1] = vec_of(g->tx[j], g->ty[j]);
    fields[2] = g->curvature[j] * vec_left(fields[1]);
}

static void copy_nodes(const target *g, size_t first, size_t last, samples *s) {
    for (size_t j = first; j < last; j++) {
        vec fields[FIELDS];
        node_fields(g, j, fields);
        add(s, g->t[j], g->weight[j], fields);
    }
}

/* The two-point Gauss rule of the bin's own weights, on its least-squares line. That averages noise, and is
 * exact for a parabola, which leaves that line just where the rule looks. */
static void merge_nodes(const target *g, size_t first, size_t last, samples *s) {
    double weight = 0, mean = 0, variance = 0, third = 0;
    for (size_t j = first; j < last; j++)
        weight += g->weight[j], mean += g->weight[j] * g->t[j];
    mean /= weight;
    vec level[FIELDS] = {0}, slope[FIELDS] = {0}, fields[FIELDS];
    for (size_t j = first; j < last; j++) {
        const double share = g->weight[j] / weight, offset = g->t[j] - mean;
        variance += share * offset * offset, third += share * offset * offset * offset;
        node_fields(g, j, fields);
        for (int k = 0; k < FIELDS; k++)
            level[k] += share * fields[k], slope[k] += share * offset * fields[k];
    }
    if (!(variance > 1e-20)) {
        if (weight > 0)
            add(s, mean, weight, level);
        return;
    }
    const double skew = third / (2 * variance), spread = sqrt(skew * skew + variance);
    for (int side = -1; side <= 1; side += 2) {
        const double offset = skew + side * spread;
        for (int k = 0; k < FIELDS; k++)
            fields[k] = level[k] + slope[k] * (offset / variance);
        add(s, mean + offset, weight * (1 - side * skew / spread) / 2, fields);
    }
}

void samples_of(const target *g, elastica_norm norm, samples *s) {
    s->count = 0;
    s->norm = norm_weights_of(norm);
    add(s, -0.5, 0, (vec[FIELDS]){g->start.point});
    if (g->count <= MAX_SAMPLES - 2)
        copy_nodes(g, 0, g->count, s);
    else
        for (size_t bin = 1, first = 0; bin <= BINS; bin++) {
            size_t last = first;
            while (last < g->count && (bin == BINS || g->t[last] + 0.5 < (double)bin / BINS))
                last++;
            (last - first <= 2 ? copy_nodes : merge_nodes)(g, first, last, s);
            first = last;
        }
    add(s, 0.5, 0, (vec[FIELDS]){g->end.point});
}
