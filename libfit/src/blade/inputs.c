#include "blade/inputs.h"

#include "core/error.h"

elastica_status check_inputs(const input_range *ranges, size_t count, elastica_error *error) {
    for (const input_range *r = ranges; r < ranges + count; r++)
        if (!(r->value >= r->low && r->value <= r->high))
            return fail(error, ELASTICA_INVALID, r->field, "%s is %g, and must be from %g to %g", r->field,
                        r->value, r->low, r->high);
    return ELASTICA_OK;
}
