/* Numbers as text that JSON, SVG, DXF and CSV all read, whatever the locale. */
#ifndef API_TEXT_NUMBER_H
#define API_TEXT_NUMBER_H

#include "text/buffer.h"

#include <stdint.h>

/* The shortest text that reads back as the same double, which must be finite. */
void write_number(byte_buffer *out, double value);

void write_count(byte_buffer *out, uint64_t count);

#endif
