#include "optimiser/samples.h"

enum { BINS = (MAX_SAMPLES - 2) / 2 - 1, FIELDS = 3 };

static void add(target_samples *samples, double t, double weight, const vec fields[FIELDS]) {
    const int i = samples->count++;
    samples->fraction[i] = clamp(t + 0.5, i ? samples->fraction[i - 1] : 0, 1);
    samples->weight[i] = weight;
    samples->point[i] = fields[0];
    samples->tangent[i] = fields[1];
    samples->bend[i] = fields[2];
}

static void node_fields(const fit_target *target, size_t j, vec fields[FIELDS]) {
    fields[0] = vec_of(target->x[j], target->y[j]);
    fields[1] = vec_of(target->tx[j], target->ty[j]);
    fields[2] = target->curvature[j] * vec_left(fields[1]);
}

static void copy_nodes(const fit_target *target, size_t first, size_t last, target_samples *samples) {
    for (size_t j = first; j < last; j++) {
        vec fields[FIELDS];
        node_fields(target, j, fields);
        add(samples, target->t[j], target->weight[j], fields);
    }
}

/* The two-point Gauss rule of the bin's own weights, on its least-squares line. That averages noise, and is
 * exact for a parabola, which leaves that line just where the rule looks. */
static void merge_nodes(const fit_target *target, size_t first, size_t last, target_samples *samples) {
    double weight = 0;
    double mean = 0;
    double variance = 0;
    double third = 0;
    for (size_t j = first; j < last; j++) {
        weight += target->weight[j];
        mean += target->weight[j] * target->t[j];
    }
    mean /= weight;
    vec level[FIELDS] = {0};
    vec slope[FIELDS] = {0};
    vec fields[FIELDS];
    for (size_t j = first; j < last; j++) {
        const double share = target->weight[j] / weight;
        const double offset = target->t[j] - mean;
        variance += share * offset * offset;
        third += share * offset * offset * offset;
        node_fields(target, j, fields);
        for (int k = 0; k < FIELDS; k++) {
            level[k] += share * fields[k];
            slope[k] += share * offset * fields[k];
        }
    }
    if (!(variance > 1e-20)) {
        if (weight > 0)
            add(samples, mean, weight, level);
        return;
    }
    const double skew = third / (2 * variance);
    const double spread = sqrt(skew * skew + variance);
    for (int side = -1; side <= 1; side += 2) {
        const double offset = skew + side * spread;
        for (int k = 0; k < FIELDS; k++)
            fields[k] = level[k] + slope[k] * (offset / variance);
        add(samples, mean + offset, weight * (1 - side * skew / spread) / 2, fields);
    }
}

void samples_of(const fit_target *target, elastica_norm norm, target_samples *samples) {
    samples->count = 0;
    samples->norm = norm_weights_of(norm);
    add(samples, -0.5, 0, (vec[FIELDS]){target->start.point});
    if (target->count <= MAX_SAMPLES - 2)
        copy_nodes(target, 0, target->count, samples);
    else
        for (size_t bin = 1, first = 0; bin <= BINS; bin++) {
            size_t last = first;
            while (last < target->count && (bin == BINS || target->t[last] + 0.5 < (double)bin / BINS))
                last++;
            (last - first <= 2 ? copy_nodes : merge_nodes)(target, first, last, samples);
            first = last;
        }
    add(samples, 0.5, 0, (vec[FIELDS]){target->end.point});
}
