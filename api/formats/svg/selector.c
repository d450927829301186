#include "formats/svg/selector.h"

#include "formats/common/scan.h"

enum {
    MAX_PARTS = 32,     /* of one selector, which bounds the recursion of matching */
    WORK_PER_TEST = 16, /* so that short names also use the work up */
};

static bool is_name_char(char c) {
    return is_letter(c) || is_digit(c) || c == '-' || c == '_' || (unsigned char)c >= 0x80;
}

static bool is_combinator(char c) {
    return is_space(c) || c == '>';
}

/* Takes one of: type, *, .class, #id. */
static bool scan_part(api_bytes *text, selector_kind *kind, api_bytes *name) {
    *kind = scan_char(text, '.') ? SELECT_CLASS : scan_char(text, '#') ? SELECT_ID : SELECT_TYPE;
    size_t size = 0;
    while (size < text->size && is_name_char(text->data[size]))
        size++;
    const bool is_wildcard = *kind == SELECT_TYPE && scan_peek(*text) == '*';
    *name = scan_take(text, is_wildcard ? 1 : size);
    return name->size > 0;
}

bool svg_parse_selector(api_bytes text, svg_selector *selector) {
    static const unsigned weights[] = {[SELECT_TYPE] = 1, [SELECT_CLASS] = 1 << 6, [SELECT_ID] = 1 << 12};
    text = text_trim(text);
    *selector = (svg_selector){.text = text};
    for (int parts = 0; parts < MAX_PARTS; parts++) {
        if (!scan_part(&text, &selector->kind, &selector->name))
            return false;
        selector->specificity += text_is(selector->name, "*") ? 0 : weights[selector->kind];
        if (text.size == 0)
            return true;
        scan_spaces(&text);
        scan_char(&text, '>');
        scan_spaces(&text);
    }
    return false;
}

api_bytes svg_scan_class(api_bytes *classes) {
    scan_spaces(classes);
    return classes->size ? scan_until(classes, " \t\r\n\f\v") : *classes;
}

static bool same(api_bytes a, api_bytes b) {
    return a.size == b.size && a.size && memcmp(a.data, b.data, a.size) == 0;
}

static bool has_class(api_bytes classes, api_bytes name) {
    while (classes.size)
        if (same(svg_scan_class(&classes), name))
            return true;
    return false;
}

static bool compound_matches(file_reader *reader, const svg_document *document, api_bytes compound,
                             size_t element) {
    api_bytes classes = svg_attribute_of(document, element, SVG_CLASS);
    api_bytes name;
    api_bytes type = text_of(svg_name(document, element));
    selector_kind kind;
    while (scan_part(&compound, &kind, &name)) {
        if (!reader_spend_work(reader, WORK_PER_TEST + name.size + classes.size + type.size))
            return false;
        bool matches = kind == SELECT_CLASS ? has_class(classes, name)
                       : kind == SELECT_ID  ? same(name, svg_attribute_of(document, element, SVG_ID))
                                            : text_is(name, "*") || same(name, type);
        if (!matches)
            return false;
    }
    return true;
}

/* From right to left: the last compound must match the element, and the rest its parent or an ancestor. */
bool svg_selector_matches(file_reader *reader, const svg_document *document, api_bytes selector,
                          size_t element) {
    size_t size = selector.size;
    if (!reader_spend_work(reader, size))
        return false;
    while (size && !is_combinator(selector.data[size - 1]))
        size--;
    api_bytes left = scan_take(&selector, size);
    if (!compound_matches(reader, document, selector, element))
        return false;
    if (left.size == 0)
        return true;
    bool child = false;
    for (; left.size && is_combinator(left.data[left.size - 1]); left.size--)
        if (left.data[left.size - 1] == '>')
            child = true;
    while ((element = document->elements.items[element].parent) != NO_INDEX && reader->work_left >= 0) {
        if (svg_selector_matches(reader, document, left, element))
            return true;
        if (child)
            break;
    }
    return false;
}
