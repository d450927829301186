#include "formats/svg/document.h"

#include "formats/common/encoding.h"
#include "formats/common/scan.h"

#define XML_DTD /* declares the limits on entity expansion */
#include <expat.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

/* Expat gives a name as its namespace, this separator, and its local name. */
#define SEPARATOR "\n"
#define SVG_NAMESPACE "http://www.w3.org/2000/svg" SEPARATOR
#define INKSCAPE_NAMESPACE "http://www.inkscape.org/namespaces/inkscape" SEPARATOR

const char *const svg_key_names[SVG_KEY_COUNT] = {
    [SVG_ID] = "id",
    [SVG_CLASS] = "class",
    [SVG_STYLE] = "style",
    [SVG_HREF] = "href",
    [SVG_XLINK_HREF] = ("http://www.w3.org/1999/xlink" SEPARATOR "href"),
    [SVG_VIEW_BOX] = "viewBox",
    [SVG_ASPECT] = "preserveAspectRatio",
    [SVG_POINTS] = "points",
    [SVG_X1] = "x1",
    [SVG_Y1] = "y1",
    [SVG_X2] = "x2",
    [SVG_Y2] = "y2",
    [SVG_EXTENSIONS] = "requiredExtensions",
    [SVG_LANGUAGE] = "systemLanguage",
    [SVG_INKSCAPE_VERSION] = (INKSCAPE_NAMESPACE "version"),
    [SVG_INKSCAPE_LABEL] = (INKSCAPE_NAMESPACE "label"),
    [SVG_INKSCAPE_MODE] = (INKSCAPE_NAMESPACE "groupmode"),
    [SVG_DATA_NAME] = "data-name",
    [SVG_D] = "d",
    [SVG_X] = "x",
    [SVG_Y] = "y",
    [SVG_WIDTH] = "width",
    [SVG_HEIGHT] = "height",
    [SVG_CX] = "cx",
    [SVG_CY] = "cy",
    [SVG_R] = "r",
    [SVG_RX] = "rx",
    [SVG_RY] = "ry",
    [SVG_TRANSFORM] = "transform",
    [SVG_TRANSFORM_ORIGIN] = "transform-origin",
    [SVG_TRANSFORM_BOX] = "transform-box",
    [SVG_TRANSLATE] = "translate",
    [SVG_ROTATE] = "rotate",
    [SVG_SCALE] = "scale",
    [SVG_DISPLAY] = "display",
    [SVG_VISIBILITY] = "visibility",
    [SVG_OPACITY] = "opacity",
    [SVG_FONT_SIZE] = "font-size",
    [SVG_FILL] = "fill",
    [SVG_STROKE] = "stroke",
    [SVG_COLOR] = "color",
    [SVG_CLIP_PATH] = "clip-path",
    [SVG_MASK] = "mask",
    [SVG_MARKER] = "marker",
    [SVG_MARKER_START] = "marker-start",
    [SVG_MARKER_MID] = "marker-mid",
    [SVG_MARKER_END] = "marker-end",
};

/* Past the first mebibyte, entities may make a file this many times as long. */
enum { MAX_AMPLIFICATION = 8, FREE_EXPANSION = 1 << 20 };

/* Of elements within elements, which bounds the recursion of the walk. */
enum { MAX_DEPTH = 256 };

typedef struct {
    file_reader *r;
    svg_document *document;
    svg_type_test *is_shape;
    XML_Parser parser;
    size_t current;     /* the open element */
    size_t lines_above; /* blank, and hidden from expat */
    bool bare;          /* the root has no namespace, as when it is copied out of a web page */
    bool failed;
    int depth;
} svg_loader;

bool svg_check_depth(file_reader *reader, int depth) {
    return depth <= MAX_DEPTH ||
           reader_fail(reader, "too_large", "Elements are nested more than %d deep.", MAX_DEPTH);
}

static void note_line(svg_loader *loader) {
    loader->r->line = loader->lines_above + XML_GetCurrentLineNumber(loader->parser);
}

static void stop_unless(svg_loader *loader, bool ok) {
    if (!ok) {
        loader->failed = true;
        XML_StopParser(loader->parser, XML_FALSE);
    }
}

static bool store(file_reader *reader, byte_buffer *into, const char *text, size_t size) {
    if (!reader_spend_work(reader, WORK_PER_STORED_BYTE * size))
        return false;
    buffer_append(into, text, size);
    return !into->failed || reader_no_memory(reader);
}

static bool add_attribute(svg_loader *loader, const char *name, const char *value) {
    svg_document *document = loader->document;
    if (strcmp(name, "viewbox") == 0)
        return reader_invalid(
            loader->r, "The attribute viewbox would be ignored, and the size be wrong. Spell it viewBox.");
    svg_attribute attribute = {0, document->strings.size, strlen(value)};
    while (attribute.key < SVG_KEY_COUNT && strcmp(name, svg_key_names[attribute.key]) != 0)
        attribute.key++;
    if (attribute.key == SVG_KEY_COUNT || (attribute.key >= SVG_TRANSLATE && attribute.key <= SVG_SCALE))
        return reader_spend_work(loader->r, strlen(name));
    if (!store(loader->r, &document->strings, value, attribute.size + 1) ||
        !list_push(loader->r, &document->attributes, attribute))
        return false;
    document->elements.items[loader->current].attribute_count++;
    if (attribute.key != SVG_ID)
        return true;
    size_t *slot = names_slot(loader->r, &document->ids, text_of(value));
    if (slot && *slot == NO_INDEX)
        *slot = loader->current;
    return slot != NULL;
}

static const char *local_name(const svg_loader *loader, const char *name) {
    if (strncmp(name, SVG_NAMESPACE, strlen(SVG_NAMESPACE)) == 0)
        return name + strlen(SVG_NAMESPACE);
    return loader->bare && !strstr(name, SEPARATOR) ? name : "";
}

static bool add_element(svg_loader *loader, const char *name, const char **attributes) {
    svg_document *document = loader->document;
    note_line(loader);
    if (document->elements.count == 0)
        loader->bare = strcmp(name, "svg") == 0;
    const char *local = local_name(loader, name);
    if (document->elements.count == 0 && strcmp(local, "svg") != 0)
        return reader_malformed(loader->r, "This is XML but not SVG: its root is not an svg element in the "
                                           "namespace http://www.w3.org/2000/svg.");
    const char *separator = strrchr(name, SEPARATOR[0]);
    if (!*local && loader->is_shape(separator ? separator + 1 : name))
        reader_warn(loader->r, "Skipped # {shape|shapes} outside the SVG namespace.", NULL);
    svg_element element = {.name = document->strings.size,
                           .parent = loader->current,
                           .first_attribute = document->attributes.count,
                           .line = loader->r->line};
    bool ok = reader_spend_work(loader->r, strlen(name)) &&
              store(loader->r, &document->strings, local, strlen(local) + 1) &&
              list_push(loader->r, &document->elements, element);
    loader->current = document->elements.count - 1;
    for (; ok && *attributes; attributes += 2)
        ok = add_attribute(loader, attributes[0], attributes[1]);
    return ok;
}

static void on_start(void *context, const char *name, const char **attributes) {
    svg_loader *loader = context;
    stop_unless(loader, !loader->failed && add_element(loader, name, attributes) &&
                            svg_check_depth(loader->r, ++loader->depth));
}

static void on_end(void *context, const char *name) {
    svg_loader *loader = context;
    (void)name;
    if (loader->failed)
        return;
    svg_element *element = &loader->document->elements.items[loader->current];
    element->end = loader->document->elements.count;
    loader->current = element->parent;
    loader->depth--;
}

static void on_text(void *context, const char *text, int size) {
    svg_loader *loader = context;
    if (!loader->failed && strcmp(svg_name(loader->document, loader->current), "style") == 0)
        stop_unless(loader, store(loader->r, &loader->document->css, text, (size_t)size));
}

static void on_comment(void *context, const char *text) {
    if (strstr(text, "Generator: Adobe Illustrator"))
        ((svg_loader *)context)->document->by_illustrator = true;
}

static void on_instruction(void *context, const char *target, const char *data) {
    (void)data;
    if (strcmp(target, "xml-stylesheet") == 0)
        reader_warn(((svg_loader *)context)->r, "Ignored # external style {sheet|sheets}.", NULL);
}

static void on_skipped_entity(void *context, const char *name, int is_parameter) {
    (void)is_parameter;
    reader_warn(((svg_loader *)context)->r, "Skipped # {use|uses} of the undeclared entity @.", name);
}

static int on_external_entity(XML_Parser parser, const char *context, const char *base, const char *system,
                              const char *public) {
    svg_loader *loader = XML_GetUserData(parser);
    (void)context;
    (void)base;
    (void)system;
    (void)public;
    note_line(loader);
    loader->failed =
        !reader_malformed(loader->r, "The file uses an external entity, and those are never loaded.");
    return XML_STATUS_ERROR;
}

static bool parse(svg_loader *loader, api_bytes text) {
    XML_SetUserData(loader->parser, loader);
    XML_SetElementHandler(loader->parser, on_start, on_end);
    XML_SetCharacterDataHandler(loader->parser, on_text);
    XML_SetCommentHandler(loader->parser, on_comment);
    XML_SetProcessingInstructionHandler(loader->parser, on_instruction);
    XML_SetSkippedEntityHandler(loader->parser, on_skipped_entity);
    XML_SetExternalEntityRefHandler(loader->parser, on_external_entity);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(loader->parser, MAX_AMPLIFICATION);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(loader->parser, FREE_EXPANSION);

    /* XML forbids anything before its declaration, but templates and editors leave blank lines there. */
    for (api_bytes rest = text; rest.size && text_trim(scan_line(&rest)).size == 0; text = rest)
        loader->lines_above++;
    scan_spaces(&text);
    if (text.size > INT_MAX / 2)
        return reader_fail(loader->r, "too_large", "An SVG file must be under 1 GiB.");
    if (XML_Parse(loader->parser, text.data, (int)text.size, XML_TRUE) == XML_STATUS_OK || loader->failed)
        return !loader->failed;

    note_line(loader);
    enum XML_Error cause = XML_GetErrorCode(loader->parser);
    if (cause == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
        return reader_fail(loader->r, "too_large", "The file's entities expand to far more than its size.");
    return reader_malformed(loader->r, "The file is not well-formed XML: %s, at column %lu.",
                            XML_ErrorString(cause), XML_GetCurrentColumnNumber(loader->parser) + 1);
}

static api_bytes declared_encoding(api_bytes text) {
    scan_spaces(&text);
    if (!scan_prefix(&text, "<?xml "))
        return text_of("");
    api_bytes declaration = scan_until(&text, ">");
    while (declaration.size && !scan_prefix(&declaration, "encoding"))
        scan_take(&declaration, 1);
    scan_until(&declaration, "\"'");
    if (declaration.size > 0)
        scan_take(&declaration, 1);
    return scan_until(&declaration, "\"'");
}

/* The bytes outrank the declaration, which stays as it was when an editor saves the file another way. */
static bool decode(file_reader *reader, api_bytes body, api_bytes *text, char **owned) {
    bool marked;
    if (!decode_marked(body, text, owned, &marked, reader->error))
        return false;
    if (is_utf8(*text))
        return true;
    api_bytes declared = declared_encoding(*text);
    api_bytes rest = declared;
    if (marked || declared.size == 0 || scan_prefix(&rest, "UTF"))
        return decode_unicode(body, text, owned, reader->error);
    char encoding[48];
    snprintf(encoding, sizeof encoding, "%.*s", EXCERPT(declared));
    return decode_from(encoding, body, text, owned, reader->error);
}

bool svg_load(file_reader *reader, api_bytes body, svg_type_test *is_shape, svg_document *document) {
    api_bytes text;
    char *owned = NULL;
    svg_loader loader = {.r = reader, .document = document, .is_shape = is_shape, .current = NO_INDEX};
    loader.parser = XML_ParserCreateNS("UTF-8", SEPARATOR[0]);
    bool ok = (loader.parser || reader_no_memory(reader)) && decode(reader, body, &text, &owned) &&
              parse(&loader, text);
    XML_ParserFree(loader.parser);
    free(owned);
    return ok;
}

void svg_document_release(svg_document *document) {
    free(document->elements.items);
    free(document->attributes.items);
    buffer_release(&document->strings);
    buffer_release(&document->css);
    names_release(&document->ids);
}

api_bytes svg_attribute_of(const svg_document *document, size_t element, svg_key key) {
    const svg_element *own = &document->elements.items[element];
    for (size_t i = 0; i < own->attribute_count; i++) {
        const svg_attribute *attribute = &document->attributes.items[own->first_attribute + i];
        if (attribute->key == key)
            return (api_bytes){document->strings.data + attribute->text, attribute->size};
    }
    return (api_bytes){NULL, 0};
}
