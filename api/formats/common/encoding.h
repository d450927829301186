/* Turns text in the encodings that files are saved in into UTF-8, which is all that the readers know. */
#ifndef API_FORMATS_ENCODING_H
#define API_FORMATS_ENCODING_H

#include "api_types.h"
#include "formats/common/read_error.h"

/* The body as UTF-8 with no byte-order mark. *owned is what to free(): NULL where `text` points into it. */
bool decode_unicode(api_bytes body, api_bytes *text, char **owned, read_error *error);

/* As decode_unicode(), but text with no mark of UTF-16 or UTF-32 passes unchecked: it may be in a code page.
 * `marked` is set where the bytes themselves said which encoding they are in. */
bool decode_marked(api_bytes body, api_bytes *text, char **owned, bool *marked, read_error *error);

/* From an encoding that iconv knows to UTF-8. *owned ends in NUL, and is NULL on failure. */
bool decode_from(const char *encoding, api_bytes body, api_bytes *text, char **owned, read_error *error);

bool is_utf8(api_bytes text);

#endif
