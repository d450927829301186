/* Whatever passes the strict scan, cJSON can parse: were it not so, the user would be told of no memory. */
#include "json/document.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    json_document document = {0};
    api_bytes id;
    problem_details p;
    if (!json_parse(&document, (api_bytes){(const char *)data, size}, SIZE_MAX, &id, &p) &&
        strcmp(p.code, "malformed") != 0)
        abort();
    json_release(&document);
    return 0;
}
