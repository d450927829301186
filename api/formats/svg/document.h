/* An SVG file as a tree, with only the attributes that bear on its curves. */
#ifndef API_FORMATS_SVG_DOCUMENT_H
#define API_FORMATS_SVG_DOCUMENT_H

#include "formats/common/names.h"
#include "text/buffer.h"

typedef enum {
    /* Attributes only. */
    SVG_ID,
    SVG_CLASS,
    SVG_STYLE,
    SVG_HREF,
    SVG_XLINK_HREF,
    SVG_VIEW_BOX,
    SVG_ASPECT,
    SVG_POINTS,
    SVG_X1,
    SVG_Y1,
    SVG_X2,
    SVG_Y2,
    SVG_EXTENSIONS,
    SVG_LANGUAGE,
    SVG_INKSCAPE_VERSION,
    SVG_INKSCAPE_LABEL,
    SVG_INKSCAPE_MODE,
    SVG_DATA_NAME,
    /* From here on, CSS properties too. First the geometry of shapes. */
    SVG_D,
    SVG_X,
    SVG_Y,
    SVG_WIDTH,
    SVG_HEIGHT,
    SVG_CX,
    SVG_CY,
    SVG_R,
    SVG_RX,
    SVG_RY,
    /* Then what places or hides any element. */
    SVG_TRANSFORM,
    SVG_TRANSFORM_ORIGIN,
    SVG_TRANSFORM_BOX,
    SVG_TRANSLATE,
    SVG_ROTATE,
    SVG_SCALE,
    SVG_DISPLAY,
    SVG_VISIBILITY,
    SVG_OPACITY,
    /* Then what seldom moves a curve. */
    SVG_FONT_SIZE,
    SVG_FILL,
    SVG_STROKE,
    SVG_COLOR,
    SVG_CLIP_PATH,
    SVG_MASK,
    SVG_MARKER,
    SVG_MARKER_START,
    SVG_MARKER_MID,
    SVG_MARKER_END,
    SVG_KEY_COUNT
} svg_key;

extern const char *const svg_key_names[SVG_KEY_COUNT];

typedef struct {
    svg_key key;
    size_t text, size; /* in the document's strings */
} svg_attribute;

/* The elements are in document order, so an element's descendants are those from the next up to `end`. */
typedef struct {
    size_t name; /* in the document's strings; empty outside SVG's namespace */
    size_t parent, end;
    size_t first_attribute;
    size_t line;
    unsigned char attribute_count;
    bool open;    /* being drawn, so that a reference to it is a cycle */
    bool reached; /* drawn or counted as skipped */
    bool skipped; /* counted as skipped, with all in it */
} svg_element;

typedef struct {
    LIST(svg_element) elements;
    LIST(svg_attribute) attributes;
    byte_buffer strings; /* each ends in NUL */
    byte_buffer css;     /* of all style elements */
    name_index ids;
    bool by_illustrator; /* as a comment says */
} svg_document;

typedef bool svg_type_test(const char *type);

/* Warns of each element outside SVG's namespace that `is_shape` knows. Release the document also on failure.
 */
bool svg_load(file_reader *reader, api_bytes body, svg_type_test *is_shape, svg_document *document);
void svg_document_release(svg_document *document);

bool svg_check_depth(file_reader *reader, int depth);

static inline const char *svg_name(const svg_document *document, size_t element) {
    return document->strings.data + document->elements.items[element].name;
}

/* Its data ends in NUL, and is NULL where the attribute is not given. */
api_bytes svg_attribute_of(const svg_document *document, size_t element, svg_key key);

#endif
