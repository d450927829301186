/* The paper's seven parameters, and the way between them and a rod. */
#ifndef FIT_PARAMS_H
#define FIT_PARAMS_H

#include "paper/basic.h"

#define NO_PARAMS ((elastica_params){NAN, NAN, NAN, NAN, NAN, NAN, NAN})

/* The curve's point at t in [0, 1]. */
vec params_point(elastica_params p, double t);

rod rod_of_params(elastica_params p);

/* `w` is the rod's own wave, which is not straight and has a force. Up to MAX_FORCE the parameters give the
 * rod to 7e-7 of its length, and to 3e-8 unless it is nearly straight under strong tension. */
elastica_params params_of_rod(const rod *r, const wave *w);

#endif
