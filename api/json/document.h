/* Strict JSON as a cJSON tree in an arena. A tree of 200,000 points is a million small blocks, which malloc
 * would pad by a third and keep from the system after they are freed. */
#ifndef API_JSON_DOCUMENT_H
#define API_JSON_DOCUMENT_H

#include "answer/problem.h"

#include <cJSON.h>

/* Starts zeroed. */
typedef struct {
    const cJSON *root;
    struct arena_block *blocks;
} json_document;

/* `text` is UTF-8, and `id` is as for json_scan(). Release the document whatever the outcome. */
bool json_parse(json_document *document, api_bytes text, size_t max_values, api_bytes *id,
                problem_details *problem);
void json_release(json_document *document);

#endif
