/* A batten as a chain of straight links with a spring at each hinge, which shares nothing with the library.
 * The links of a bay are equally long, and together as long as they like: so the chain slides. */
#ifndef TESTS_SPRINGS_H
#define TESTS_SPRINGS_H

#include "core/vec.h"

enum { LINKS = 24, MOST_DUCKS = 6 };

typedef struct {
    elastica_point ducks[MOST_DUCKS];
    size_t count;
    elastica_spline_options options;
    double angles[MOST_DUCKS * LINKS]; /* of the links; each bay is then turned to meet its second duck */
} spring_chain;

/* ½ Σ turn² / length over the hinges. Writes the LINKS nodes of each bay, from its first duck on. */
double chain_energy(const spring_chain *chain, vec *nodes);

/* Lets the chain go from where its angles are. False where it slides out. */
bool chain_relax(spring_chain *chain);

#endif
