#include "surface/fit/spacing.h"

/* A strip's distance from its section falls as this power of its width. */
static const double ORDER = 5;

double spacing_assess(follower *f) {
    const layout *l = &f->sweep->layout;
    double sum = 0;
    for (int k = 0; k < l->strips; k++) {
        double peak = 0, length = 0;
        for (size_t i = 0; i < f->sweep->count; i++) {
            peak = greater(peak, f->sweep->stations[i]->seams[k].peak);
            length = greater(length, f->sweep->stations[i]->seams[k].length);
        }
        f->needs[k] = greater(pow(peak / (SECTION_SHARE * l->tolerance), 1 / ORDER), 0.2);
        if (l->limits.of.max_length > 0)
            f->needs[k] = greater(f->needs[k], length / l->limits.of.max_length);
        sum += f->needs[k];
    }
    return pow(sum / l->strips, ORDER);
}

/* Shares the strips out so that each gets the same need. `count` old stretches have the needs and the places.
 */
static void lay_out(follower *f, int count) {
    layout *l = &f->sweep->layout;
    const int bays = f->course->probes->bay_count;
    double sums[MAX_CREASES + 1] = {0};
    int shares[MAX_CREASES + 1] = {0};
    for (int k = 0; k < count; k++)
        sums[(int)f->places[k]] += f->needs[k];
    for (int k = 0; k < l->strips; k++) {
        int neediest = k < bays ? k : 0;
        for (int bay = 1; bay < bays && k >= bays; bay++)
            neediest = sums[bay] * shares[neediest] > sums[neediest] * shares[bay] ? bay : neediest;
        shares[neediest]++;
    }
    seam_plan *plan = l->plan;
    for (int bay = 0, old = 0; bay < bays; bay++) {
        while (f->places[old] < bay)
            old++;
        double passed = 0;
        for (int j = 0; j < shares[bay]; j++) {
            const double wanted = sums[bay] * j / shares[bay];
            for (; passed + f->needs[old] < wanted; old++)
                passed += f->needs[old];
            *plan++ = (seam_plan){
                .place = MIX(f->places[old], f->places[old + 1], (wanted - passed) / f->needs[old])};
        }
    }
    plan->place = bays;
    for (plan = l->plan; plan < l->plan + l->strips; plan++)
        plan->longest = (plan[1].place - plan->place) * bay_length(f->course, (int)plan->place, 1);
}

void spacing_start(follower *f) {
    const int bays = f->course->probes->bay_count;
    for (int bay = 0; bay <= bays; bay++) {
        f->places[bay] = bay;
        f->needs[bay] = bay < bays ? bay_length(f->course, bay, 1) + 1e-30 : 0;
    }
    lay_out(f, bays);
}

void spacing_improve(follower *f) {
    const layout *l = &f->sweep->layout;
    for (int k = 0; k <= l->strips; k++)
        f->places[k] = l->plan[k].place;
    lay_out(f, l->strips);
}
