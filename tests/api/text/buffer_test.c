#include "text/buffer.h"

#include <criterion/criterion.h>
#include <stdint.h>

Test(byte_buffer, keeps_its_bytes_as_it_grows) {
    byte_buffer b = {0};
    cr_assert_str_eq(buffer_string(&b), "");
    for (int i = 0; i < 1000; i++) {
        buffer_printf(&b, "%03d", i);
        buffer_char(&b, ',');
    }
    cr_assert_eq(b.size, 4000);
    cr_assert_str_eq(buffer_string(&b) + 3992, "998,999,");
    buffer_release(&b);
}

Test(byte_buffer, failure_is_sticky) {
    byte_buffer b = {0};
    buffer_text(&b, "a");
    cr_assert_null(buffer_reserve(&b, SIZE_MAX - 1));
    buffer_text(&b, "b");
    cr_assert(b.failed);
    cr_assert_eq(b.size, 1);
    cr_assert_null(buffer_string(&b));
    buffer_release(&b);
}
