/* Reads a text and spells out the drawing, so that a test states a whole result as one string.
 *
 * A path is "name: x,y x,y ~x,y x,y Z": its joints, after ~ the middle of each curved segment, and Z in place
 * of a closed path's last point. Paths are parted by " | ", and each warning follows " ! ". */
#ifndef TESTS_API_FORMATS_READING_H
#define TESTS_API_FORMATS_READING_H

#include "formats/drawing.h"

typedef struct {
    bool ok;
    flat_drawing drawing;
    read_error error;
    const char *spelling;
} reading;

/* Each result lasts until the next call. The format is told from the content; `options` may be NULL. */
const reading *read_bytes(api_bytes body, const read_options *options);
const reading *read_text(const char *body);
const reading *read_data(const char *path_data);

/* The point at parameter t of one of a path's segments. */
elastica_point point_on(const reading *result, size_t path, size_t segment, double t);

void expect_read(const reading *result, const char *expected);
void expect_refusal(const reading *result, const char *code, size_t line, const char *words);

#endif
