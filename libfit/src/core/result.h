/* The memory of an elastica_result. */
#ifndef FIT_RESULT_H
#define FIT_RESULT_H

#include <elastica/elastica.h>

struct elastica_result {
    size_t count;
    double max_deviation;
    elastica_piece pieces[];
};

/* `count` zeroed pieces and no deviation; NULL without memory. */
elastica_result *result_new(size_t count);

#endif
