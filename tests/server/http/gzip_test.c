#include "http/gzip.h"

#include <criterion/criterion.h>
#include <string.h>

Test(gzip, is_used_only_where_it_is_accepted) {
    const char *yes[] = {"gzip", "deflate, GZip;q=0.5", "br;q=0, gzip", "*", "identity , x-gzip ; q=1"};
    const char *no[] = {NULL, "", "identity", "gzip;q=0", "*, gzip; q=0.000", "gzipped", "*;q=0", ",,;"};
    for (size_t i = 0; i < sizeof yes / sizeof *yes; i++)
        cr_expect(gzip_is_accepted(yes[i]), "%s", yes[i]);
    for (size_t i = 0; i < sizeof no / sizeof *no; i++)
        cr_expect_not(gzip_is_accepted(no[i]), "case %zu", i);
}

Test(gzip, lets_the_reader_catch_up_at_each_pause) {
    gzip_writer *writer = gzip_writer_new();
    gzip_reader *reader = gzip_reader_new();
    const char *parts[] = {"the first line\n", "the second\n", ""};
    for (int i = 0; i < 3; i++) {
        char packed[16], unpacked[64] = "";
        size_t got = 0;
        api_bytes input = {parts[i], strlen(parts[i])};
        for (size_t size;
             (size = gzip_write(writer, &input, i < 2 ? GZIP_PAUSE : GZIP_END, packed, sizeof packed));)
            got +=
                (size_t)gzip_read(reader, &(api_bytes){packed, size}, unpacked + got, sizeof unpacked - got);
        cr_expect_str_eq(unpacked, parts[i]);
        cr_expect_eq(gzip_reader_is_complete(reader), i == 2);
    }
    gzip_reader_free(reader);
    gzip_writer_free(writer);
}
