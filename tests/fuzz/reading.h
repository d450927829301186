/* What holds for every reader: a curve or a clear error, within the limit on points, and valid UTF-8. */
#ifndef TESTS_FUZZ_READING_H
#define TESTS_FUZZ_READING_H

#include "formats/common/encoding.h"
#include "formats/common/scan.h"
#include "formats/drawing.h"

#include <stdlib.h>

static const read_options fuzz_options = {.max_points = 2000, .max_unpacked_bytes = 1 << 16};

static inline void require(bool holds) {
    if (!holds)
        abort();
}

static inline int check_reading(bool ok, flat_drawing *d, const read_error *error) {
    if (ok)
        require(d->path_count > 0 && d->point_count <= fuzz_options.max_points);
    else
        require(error->code && error->detail[0] && is_utf8(text_of(error->detail)));
    for (size_t i = 0; i < d->path_count; i++)
        require(d->paths[i].curve && is_utf8(text_of(d->paths[i].name)) &&
                is_utf8(text_of(d->paths[i].layer)));
    for (size_t i = 0; i < d->warning_count; i++)
        require(is_utf8(text_of(d->warnings[i])));
    drawing_release(d);
    return 0;
}

/* The size picks the options, so that each input is a whole file. */
static inline int fuzz_file(drawing_source source, const uint8_t *data, size_t size) {
    api_bytes body = {(const char *)data, size};
    read_options options = fuzz_options;
    options.tolerance = size % 3 ? 0.2 : 0;
    options.heal_given = size % 5 < 2;
    options.heal = size % 5 == 1 ? 2 : 0;
    options.units = size % 7 ? UNIT_NONE : UNIT_IN;
    options.layers = (const char *[]){"Cut"};
    options.layer_count = size % 11 ? 0 : 1;
    flat_drawing d = {0};
    drawing_source sniffed;
    read_error error = {0};
    bool ok =
        sniff_source(body, text_of(""), &sniffed, &error) && read_file(source, body, &options, &d, &error);
    for (size_t i = 0; ok && i < d.path_count; i++)
        require(options.tolerance == 0 || path_tolerance(&d.paths[i], options.tolerance) > 0);
    return check_reading(ok, &d, &error);
}

#endif
