/* The fewest decimal digits that stand for a double. It is a C face on a C++ routine. */
#ifndef API_TEXT_SHORTEST_H
#define API_TEXT_SHORTEST_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* digits · 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} decimal_digits;

/* The shortest decimal that reads back as |value|, which must be finite and not 0. */
decimal_digits shortest_decimal(double value);

#ifdef __cplusplus
}
#endif
#endif
