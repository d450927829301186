/* The one C++ file: Dragonbox is header-only, and needs no C++ run time. */
#include "shortest.h"

#include <dragonbox/dragonbox.h>

decimal_digits shortest_decimal(double value) {
    auto result = jkj::dragonbox::to_decimal(value);
    return {result.significand, result.exponent};
}
