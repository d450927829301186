/* CSS selectors of types, classes and ids, joined as descendants or children. */
#ifndef API_FORMATS_SVG_SELECTOR_H
#define API_FORMATS_SVG_SELECTOR_H

#include "formats/svg/document.h"

typedef enum { SELECT_TYPE, SELECT_CLASS, SELECT_ID, SELECT_KIND_COUNT } selector_kind;

typedef struct {
    api_bytes text;
    unsigned specificity;
    /* One thing that every matching element has, to look the selector up by. The type may be "*". */
    selector_kind kind;
    api_bytes name;
} svg_selector;

/* False where the selector is of another form. */
bool svg_parse_selector(api_bytes text, svg_selector *selector);

/* Spends work, and matches nothing once there is none left. */
bool svg_selector_matches(file_reader *reader, const svg_document *document, api_bytes selector,
                          size_t element);

/* Takes the next of the words in a class attribute; it is empty at the end. */
api_bytes svg_scan_class(api_bytes *classes);

#endif
