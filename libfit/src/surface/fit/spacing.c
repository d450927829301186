#include "surface/fit/spacing.h"

/* A strip's distance from its section falls as this power of its width. */
static const double ORDER = 5;

double spacing_assess(chain_follower *follower) {
    const chain_layout *layout = &follower->sweep->layout;
    double sum = 0;
    for (int k = 0; k < layout->strips; k++) {
        double peak = 0;
        double length = 0;
        for (size_t i = 0; i < follower->sweep->count; i++) {
            peak = greater(peak, follower->sweep->stations[i]->seams[k].peak);
            length = greater(length, follower->sweep->stations[i]->seams[k].length);
        }
        follower->needs[k] = greater(pow(peak / (SECTION_SHARE * layout->tolerance), 1 / ORDER), 0.2);
        if (layout->limits.of.max_length > 0)
            follower->needs[k] = greater(follower->needs[k], length / layout->limits.of.max_length);
        sum += follower->needs[k];
    }
    return pow(sum / layout->strips, ORDER);
}

/* Shares the strips out so that each gets the same need. `count` old stretches have the needs and the places.
 */
static void lay_out(chain_follower *follower, int count) {
    chain_layout *layout = &follower->sweep->layout;
    const int bays = follower->course->probes->bay_count;
    double sums[MAX_CREASES + 1] = {0};
    int shares[MAX_CREASES + 1] = {0};
    for (int k = 0; k < count; k++)
        sums[(int)follower->places[k]] += follower->needs[k];
    for (int k = 0; k < layout->strips; k++) {
        int neediest = k < bays ? k : 0;
        for (int bay = 1; bay < bays && k >= bays; bay++)
            neediest = sums[bay] * shares[neediest] > sums[neediest] * shares[bay] ? bay : neediest;
        shares[neediest]++;
    }
    seam_plan *plan = layout->plan;
    for (int bay = 0, old = 0; bay < bays; bay++) {
        while (follower->places[old] < bay)
            old++;
        double passed = 0;
        for (int j = 0; j < shares[bay]; j++) {
            const double wanted = sums[bay] * j / shares[bay];
            for (; passed + follower->needs[old] < wanted; old++)
                passed += follower->needs[old];
            *plan++ = (seam_plan){.place = MIX(follower->places[old], follower->places[old + 1],
                                               (wanted - passed) / follower->needs[old])};
        }
    }
    plan->place = bays;
    for (plan = layout->plan; plan < layout->plan + layout->strips; plan++)
        plan->longest = (plan[1].place - plan->place) * bay_length(follower->course, (int)plan->place, 1);
}

void spacing_start(chain_follower *follower) {
    const int bays = follower->course->probes->bay_count;
    for (int bay = 0; bay <= bays; bay++) {
        follower->places[bay] = bay;
        follower->needs[bay] = bay < bays ? bay_length(follower->course, bay, 1) + 1e-30 : 0;
    }
    lay_out(follower, bays);
}

void spacing_improve(chain_follower *follower) {
    const chain_layout *layout = &follower->sweep->layout;
    for (int k = 0; k <= layout->strips; k++)
        follower->places[k] = layout->plan[k].place;
    lay_out(follower, layout->strips);
}
