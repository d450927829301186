#include "blade/inputs.h"

#include "core/error.h"

elastica_status check_inputs(const input_range *ranges, size_t count, elastica_error *error) {
    for (const input_range *range = ranges; range < ranges + count; range++)
        if (!(range->value >= range->low && range->value <= range->high))
            return fail(error, ELASTICA_INVALID, range->field, "%s is %g, and must be from %g to %g",
                        range->field, range->value, range->low, range->high);
    return ELASTICA_OK;
}
