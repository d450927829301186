/* Checks that text is JSON to the letter of RFC 8259, before cJSON sees it: cJSON lets through trailing junk
 * and bad UTF-8, cuts strings at \u0000, rounds long integers, and sets no bound on its memory. */
#ifndef API_JSON_SCAN_H
#define API_JSON_SCAN_H

#include "answer/problem.h"

/* Bounds the recursion here and in cJSON. No request needs a quarter of it. */
enum { JSON_MAX_DEPTH = 32 };

/* `id` gets the text of the top object's id where that is a string or a number, even if a fault follows. */
bool json_scan(api_bytes text, size_t max_values, api_bytes *id, problem_details *problem);

/* Whether the text between a key's quotes spells that ASCII name, with or without escapes. */
bool json_key_is(api_bytes key, const char *name);

#endif
