/* From samples, with their noise and corners, to a path. */
#ifndef FIT_SAMPLES_H
#define FIT_SAMPLES_H

#include "curve/path.h"

/* Gives a path the cells of the smooth curve through a sampled curve's points, its scale, and the raw samples
 * where it does not pass through them. `tolerance` is in the input's unit, or 0. */
elastica_status path_through_samples(source_path *path, const elastica_curve *curve, double corner_angle,
                                     double tolerance);

#endif
