#include "core/result.h"

#include <math.h>
#include <stdlib.h>

elastica_result *result_new(size_t count) {
    elastica_result *result = calloc(1, sizeof *result + count * sizeof *result->pieces);
    if (result) {
        result->count = count;
        result->max_deviation = NAN;
    }
    return result;
}

size_t elastica_result_count(const elastica_result *result) {
    return result ? result->count : 0;
}

const elastica_piece *elastica_result_piece(const elastica_result *result, size_t index) {
    return index < elastica_result_count(result) ? &result->pieces[index] : NULL;
}

double elastica_result_max_deviation(const elastica_result *result) {
    return result ? result->max_deviation : NAN;
}

void elastica_result_free(elastica_result *result) {
    free(result);
}
