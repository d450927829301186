/* The cascade: an element's values from its attributes, the style sheets and its style attribute. */
#ifndef API_FORMATS_SVG_STYLE_H
#define API_FORMATS_SVG_STYLE_H

#include "formats/svg/selector.h"

typedef struct {
    svg_selector selector;
    api_bytes declarations;
    size_t next; /* rule that is looked up by the same name */
} svg_rule;

/* Starts zeroed, and points into the document. */
typedef struct {
    LIST(svg_rule) rules;
    name_index by_name[SELECT_KIND_COUNT];
} svg_sheet;

/* A value's data is NULL where it is not given. */
typedef struct {
    api_bytes of[SVG_KEY_COUNT];
} svg_values;

bool svg_load_sheet(file_reader *reader, svg_document *document, svg_sheet *sheet);
void svg_sheet_release(svg_sheet *sheet);

bool svg_cascade(file_reader *reader, const svg_document *document, const svg_sheet *sheet, size_t element,
                 svg_values *values);

#endif
