/* The polynomial through a function's values at the Chebyshev points of [−1, 1]. */
#ifndef FIT_SERIES_H
#define FIT_SERIES_H

/* More terms make fewer cells, and each dearer to evaluate. */
enum { SERIES_TERMS = 16 };

/* The SERIES_TERMS places to take the values at. */
const double *series_nodes(void);

/* Writes SERIES_TERMS coefficients of 1, v, v², … and returns the degree, which is the least that leaves out
 * only terms below `accuracy`. Returns −1 if the function needs more terms than there are. */
int series_fit(const double *values, double accuracy, double *powers);

#endif
