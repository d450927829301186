#include "batten/springs.h"

#include <string.h>

/* A bay this many times as long as its chord is past any that stays put, whose most is about 2. */
static const double SLID_OUT = 4;

static size_t bay_count(const spring_chain *chain) {
    return chain->options.closed ? chain->count : chain->count - 1;
}

static vec chord_of(const spring_chain *chain, size_t bay) {
    return vec_from(chain->ducks[(bay + 1) % chain->count]) - vec_from(chain->ducks[bay]);
}

static vec reach_of(const spring_chain *chain, size_t bay) {
    vec sum = 0;
    for (size_t i = bay * LINKS; i < (bay + 1) * LINKS; i++)
        sum += vec_heading(chain->angles[i]);
    return sum;
}

/* Adds a hinge's share to the energy's derivatives by the logarithm of its two links, as complex numbers:
 * the real part for the length, and the imaginary part for the direction. A clamp is a link of no length. */
static double hinge(vec before, vec after, double length, vec *by_before, vec *by_after) {
    const double turn = vec_turn(before, after);
    const double energy = turn * turn / length;
    *by_before += vec_of(-energy * cabs(before) / length, -2 * turn / length);
    *by_after += vec_of(-energy * cabs(after) / length, 2 * turn / length);
    return energy;
}

static double energy_of(const spring_chain *chain, vec *links, vec *by_link) {
    const size_t count = bay_count(chain) * LINKS;
    for (size_t bay = 0; bay < bay_count(chain); bay++) {
        const vec placed = chord_of(chain, bay) / reach_of(chain, bay);
        for (size_t i = bay * LINKS; i < (bay + 1) * LINKS; i++)
            links[i] = placed * vec_heading(chain->angles[i]);
    }
    memset(by_link, 0, count * sizeof *by_link);
    double energy = 0;
    for (size_t i = chain->options.closed ? 0 : 1; i < count; i++) {
        const size_t before = (i + count - 1) % count;
        energy += hinge(links[before], links[i], cabs(links[before]) + cabs(links[i]), by_link + before,
                        by_link + i);
    }
    vec unused = 0;
    if (chain->options.clamp_start)
        energy += hinge(vec_heading(chain->options.start_angle), links[0], cabs(links[0]), &unused, by_link);
    if (chain->options.clamp_end)
        energy += hinge(links[count - 1], vec_heading(chain->options.end_angle), cabs(links[count - 1]),
                        by_link + count - 1, &unused);
    return energy;
}

double chain_energy(const spring_chain *chain, vec *nodes) {
    vec links[MOST_DUCKS * LINKS] = {0};
    vec by_link[MOST_DUCKS * LINKS];
    const double energy = energy_of(chain, links, by_link);
    nodes[0] = vec_from(chain->ducks[0]);
    for (size_t i = 1; i < bay_count(chain) * LINKS; i++)
        nodes[i] = nodes[i - 1] + links[i - 1];
    return energy;
}

/* The links swing on their springs, and are stopped whenever they start to move uphill. */
bool chain_relax(spring_chain *chain) {
    const double time_step = 0.1;
    const double fastest = 0.01; /* radians a step, so that no swing carries the chain over a ridge */
    double speeds[MOST_DUCKS * LINKS] = {0};
    for (int step = 0; step < 100000; step++) {
        vec links[MOST_DUCKS * LINKS] = {0};
        vec by_link[MOST_DUCKS * LINKS];
        energy_of(chain, links, by_link);
        double power = 0;
        double largest = 0;
        for (size_t bay = 0; bay < bay_count(chain); bay++) {
            const vec reach = reach_of(chain, bay);
            if (cabs(reach) * SLID_OUT < LINKS)
                return false;
            vec by_all = 0;
            for (size_t i = bay * LINKS; i < (bay + 1) * LINKS; i++)
                by_all += by_link[i];
            for (size_t i = bay * LINKS; i < (bay + 1) * LINKS; i++) {
                const double slope =
                    cimag(by_link[i]) - vec_dot(by_all, vec_left(vec_heading(chain->angles[i]) / reach));
                const double push = -slope * cabs(links[i]);
                speeds[i] = clamp(speeds[i] + time_step * push, -fastest, fastest);
                power -= slope * speeds[i];
                largest = greater(largest, fabs(push));
            }
        }
        if (largest < 1e-8)
            return true;
        if (power < 0)
            memset(speeds, 0, sizeof speeds);
        for (size_t i = 0; i < bay_count(chain) * LINKS; i++)
            chain->angles[i] += speeds[i];
    }
    return false;
}
