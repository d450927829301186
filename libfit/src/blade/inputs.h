/* Checks on the numbers that define a piece or its clamps. */
#ifndef FIT_INPUTS_H
#define FIT_INPUTS_H

#include <elastica/elastica.h>

/* Products of three such numbers still fit in a double. */
#define LARGEST_NUMBER 1e100

/* Beyond this a double no longer holds a direction to 1e-10. */
#define LARGEST_ANGLE 1e5

typedef struct {
    const char *field;
    double value, low, high;
} input_range;

/* Fails for the first value that is out of its range, or NaN. */
elastica_status check_inputs(const input_range *ranges, size_t count, elastica_error *error);

#endif
