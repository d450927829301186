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
    reader *r;
    svg_document *document;
    svg_type_test *is_shape;
    XML_Parser parser;
    size_t current;     /* the open element */
    size_t lines_above; /* blank, and hidden from expat */
    bool bare;          /* the root has no namespace, as when it is copied out of a web page */
    bool failed;
    int depth;
} svg_loader;

bool svg_check_depth(reader *r, int depth) {
    return depth <= MAX_DEPTH ||
           reader_fail(r, "too_large", "Elements are nested more than %d deep.", MAX_DEPTH);
}

static void note_line(svg_loader *l) {
    l->r->line = l->lines_above + XML_GetCurrentLineNumber(l->parser);
}

static void stop_unless(svg_loader *l, bool ok) {
    if (!ok) {
        l->failed = true;
        XML_StopParser(l->parser, XML_FALSE);
    }
}

static bool store(reader *r, buffer *into, const char *text, size_t size) {
    if (!reader_spend_work(r, WORK_PER_STORED_BYTE * size))
        return false;
    buffer_append(into, text, size);
    return !into->failed || reader_no_memory(r);
}

static bool add_attribute(svg_loader *l, const char *name, const char *value) {
    svg_document *d = l->document;
    if (strcmp(name, "viewbox") == 0)
        return reader_invalid(
            l->r, "The attribute viewbox would be ignored, and the size be wrong. Spell it viewBox.");
    svg_attribute attribute = {0, d->strings.size, strlen(value)};
    while (attribute.key < SVG_KEY_COUNT && strcmp(name, svg_key_names[attribute.key]) != 0)
        attribute.key++;
    if (attribute.key == SVG_KEY_COUNT || (attribute.key >= SVG_TRANSLATE && attribute.key <= SVG_SCALE))
        return reader_spend_work(l->r, strlen(name));
    if (!store(l->r, &d->strings, value, attribute.size + 1) || !list_push(l->r, &d->attributes, attribute))
        return false;
    d->elements.items[l->current].attribute_count++;
    if (attribute.key != SVG_ID)
        return true;
    size_t *slot = names_slot(l->r, &d->ids, text_of(value));
    if (slot && *slot == NO_INDEX)
        *slot = l->current;
    return slot != NULL;
}

static const char *local_name(const svg_loader *l, const char *name) {
    if (strncmp(name, SVG_NAMESPACE, strlen(SVG_NAMESPACE)) == 0)
        return name + strlen(SVG_NAMESPACE);
    return l->bare && !strstr(name, SEPARATOR) ? name : "";
}

static bool add_element(svg_loader *l, const char *name, const char **attributes) {
    svg_document *d = l->document;
    note_line(l);
    if (d->elements.count == 0)
        l->bare = strcmp(name, "svg") == 0;
    const char *local = local_name(l, name);
    if (d->elements.count == 0 && strcmp(local, "svg") != 0)
        return reader_malformed(l->r, "This is XML but not SVG: its root is not an svg element in the "
                                      "namespace http://www.w3.org/2000/svg.");
    const char *separator = strrchr(name, SEPARATOR[0]);
    if (!*local && l->is_shape(separator ? separator + 1 : name))
        reader_warn(l->r, "Skipped # {shape|shapes} outside the SVG namespace.", NULL);
    svg_element element = {.name = d->strings.size,
                           .parent = l->current,
                           .first_attribute = d->attributes.count,
                           .line = l->r->line};
    bool ok = reader_spend_work(l->r, strlen(name)) && store(l->r, &d->strings, local, strlen(local) + 1) &&
              list_push(l->r, &d->elements, element);
    l->current = d->elements.count - 1;
    for (; ok && *attributes; attributes += 2)
        ok = add_attribute(l, attributes[0], attributes[1]);
    return ok;
}

static void on_start(void *context, const char *name, const char **attributes) {
    svg_loader *l = context;
    stop_unless(l, !l->failed && add_element(l, name, attributes) && svg_check_depth(l->r, ++l->depth));
}

static void on_end(void *context, const char *name) {
    svg_loader *l = context;
    (void)name;
    if (l->failed)
        return;
    svg_element *element = &l->document->elements.items[l->current];
    element->end = l->document->elements.count;
    l->current = element->parent;
    l->depth--;
}

static void on_text(void *context, const char *text, int size) {
    svg_loader *l = context;
    if (!l->failed && strcmp(svg_name(l->document, l->current), "style") == 0)
        stop_unless(l, store(l->r, &l->document->css, text, (size_t)size));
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
    svg_loader *l = XML_GetUserData(parser);
    (void)context;
    (void)base;
    (void)system;
    (void)public;
    note_line(l);
    l->failed = !reader_malformed(l->r, "The file uses an external entity, and those are never loaded.");
    return XML_STATUS_ERROR;
}

static bool parse(svg_loader *l, api_bytes text) {
    XML_SetUserData(l->parser, l);
    XML_SetElementHandler(l->parser, on_start, on_end);
    XML_SetCharacterDataHandler(l->parser, on_text);
    XML_SetCommentHandler(l->parser, on_comment);
    XML_SetProcessingInstructionHandler(l->parser, on_instruction);
    XML_SetSkippedEntityHandler(l->parser, on_skipped_entity);
    XML_SetExternalEntityRefHandler(l->parser, on_external_entity);
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(l->parser, MAX_AMPLIFICATION);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(l->parser, FREE_EXPANSION);

    /* XML forbids anything before its declaration, but templates and editors leave blank lines there. */
    for (api_bytes rest = text; rest.size && text_trim(scan_line(&rest)).size == 0; text = rest)
        l->lines_above++;
    scan_spaces(&text);
    if (text.size > INT_MAX / 2)
        return reader_fail(l->r, "too_large", "An SVG file must be under 1 GiB.");
    if (XML_Parse(l->parser, text.data, (int)text.size, XML_TRUE) == XML_STATUS_OK || l->failed)
        return !l->failed;

    note_line(l);
    enum XML_Error cause = XML_GetErrorCode(l->parser);
    if (cause == XML_ERROR_AMPLIFICATION_LIMIT_BREACH)
        return reader_fail(l->r, "too_large", "The file's entities expand to far more than its size.");
    return reader_malformed(l->r, "The file is not well-formed XML: %s, at column %lu.",
                            XML_ErrorString(cause), XML_GetCurrentColumnNumber(l->parser) + 1);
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
static bool decode(reader *r, api_bytes body, api_bytes *text, char **owned) {
    bool marked;
    if (!decode_marked(body, text, owned, &marked, r->error))
        return false;
    if (is_utf8(*text))
        return true;
    api_bytes declared = declared_encoding(*text);
    api_bytes rest = declared;
    if (marked || declared.size == 0 || scan_prefix(&rest, "UTF"))
        return decode_unicode(body, text, owned, r->error);
    char encoding[48];
    snprintf(encoding, sizeof encoding, "%.*s", EXCERPT(declared));
    return decode_from(encoding, body, text, owned, r->error);
}

bool svg_load(reader *r, api_bytes body, svg_type_test *is_shape, svg_document *document) {
    api_bytes text;
    char *owned = NULL;
    svg_loader l = {.r = r, .document = document, .is_shape = is_shape, .current = NO_INDEX};
    l.parser = XML_ParserCreateNS("UTF-8", SEPARATOR[0]);
    bool ok = (l.parser || reader_no_memory(r)) && decode(r, body, &text, &owned) && parse(&l, text);
    XML_ParserFree(l.parser);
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
    const svg_element *e = &document->elements.items[element];
    for (size_t i = 0; i < e->attribute_count; i++) {
        const svg_attribute *attribute = &document->attributes.items[e->first_attribute + i];
        if (attribute->key == key)
            return (api_bytes){document->strings.data + attribute->text, attribute->size};
    }
    return (api_bytes){NULL, 0};
}
