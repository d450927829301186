#include "text/number.h"

#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

Test(number, is_as_short_as_it_can_be) {
    const struct {
        double value;
        const char *text;
    } cases[] = {
        {-0.0, "0"},
        {4, "4"},
        {-1200, "-1200"},
        {0.1, "0.1"},
        {0.1 + 0.2, "0.30000000000000004"},
        {-12.5, "-12.5"},
        {1e-6, "0.000001"},
        {1.5e-7, "1.5e-7"},
        {1e14, "100000000000000"},
        {1e15, "1e15"},
        {DBL_MAX, "1.7976931348623157e308"},
        {DBL_TRUE_MIN, "5e-324"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        byte_buffer b = {0};
        write_number(&b, cases[i].value);
        cr_expect_str_eq(buffer_string(&b), cases[i].text);
        buffer_release(&b);
    }
}

Test(number, reads_back_as_the_same_double) {
    byte_buffer b = {0};
    uint64_t bits = 1;
    size_t wrong = 0;
    for (int i = 0; i < 200000; i++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        double value;
        memcpy(&value, &bits, sizeof value);
        if (i % 2 || !isfinite(value)) /* half in the range that is written plainly */
            value = ldexp((double)(int64_t)bits, i % 90 - 95);
        b.size = 0;
        write_number(&b, value);
        wrong += strtod(buffer_string(&b), NULL) != value;
    }
    cr_assert_eq(wrong, 0);
    buffer_release(&b);
}

Test(number, counts_use_all_64_bits) {
    byte_buffer b = {0};
    write_count(&b, 0);
    write_count(&b, 10000);
    write_count(&b, UINT64_MAX);
    cr_assert_str_eq(buffer_string(&b), "0"
                                        "10000"
                                        "18446744073709551615");
    buffer_release(&b);
}
