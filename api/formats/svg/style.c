#include "formats/svg/style.h"

#include "formats/common/scan.h"

#include <stdlib.h>

/* Takes text up to the first of `stops` outside quotes and brackets. */
static api_bytes scan_balanced(api_bytes *text, const char *stops) {
    size_t size = 0;
    size_t depth = 0;
    for (char quote = 0; size < text->size; size++) {
        char c = text->data[size];
        if (c == '\\' && size + 1 < text->size)
            size++;
        else if (quote)
            quote = (char)(c == quote ? 0 : quote);
        else if (depth == 0 && strchr(stops, c))
            break;
        else if (c == '"' || c == '\'')
            quote = c;
        else if (c == '(' || c == '[' || c == '{')
            depth++;
        else if (depth && (c == ')' || c == ']' || c == '}'))
            depth--;
    }
    return scan_take(text, size);
}

static void blank_comments(char *text, size_t size) {
    char quote = 0;
    for (size_t i = 0; i + 1 < size; i++) {
        if (quote || text[i] == '"' || text[i] == '\'') {
            quote = (char)(!quote ? text[i] : text[i] == quote ? 0 : quote);
        } else if (text[i] == '/' && text[i + 1] == '*') {
            const char *end = memmem(text + i + 2, size - i - 2, "*/", 2);
            memset(text + i, ' ', end ? (size_t)(end - text) + 2 - i : size - i);
        }
    }
}

typedef struct {
    svg_key key;
    api_bytes value;
    bool important;
} svg_declaration;

/* Takes declarations up to and with the next of a property that we read. */
static bool scan_declaration(api_bytes *text, svg_declaration *declaration) {
    while (text->size) {
        api_bytes rest = scan_balanced(text, ";");
        api_bytes name = text_trim(scan_until(&rest, ":"));
        scan_char(text, ';');
        scan_char(&rest, ':');
        declaration->value = text_trim(scan_balanced(&rest, "!"));
        declaration->important = rest.size > 0;
        for (declaration->key = SVG_D; declaration->key < SVG_KEY_COUNT && declaration->value.size;
             declaration->key++)
            if (text_is(name, svg_key_names[declaration->key]))
                return true;
    }
    return false;
}

static bool sets_key_below(api_bytes declarations, svg_key limit) {
    svg_declaration declaration;
    while (scan_declaration(&declarations, &declaration))
        if (declaration.key < limit)
            return true;
    return false;
}

static void warn_of_rule(file_reader *reader) {
    reader_warn(reader, "Ignored # style {rule|rules} too complex to apply, which may hide or move shapes.",
                NULL);
}

static bool add_rule(file_reader *reader, svg_sheet *sheet, api_bytes selectors, api_bytes declarations) {
    if (!sets_key_below(declarations, SVG_KEY_COUNT))
        return true;
    bool understood = true;
    do {
        svg_rule rule = {.declarations = declarations};
        if (!svg_parse_selector(scan_balanced(&selectors, ","), &rule.selector)) {
            understood = false;
            continue;
        }
        size_t *first = names_slot(reader, &sheet->by_name[rule.selector.kind], rule.selector.name);
        if (!first)
            return false;
        rule.next = *first;
        *first = sheet->rules.count;
        if (!list_push(reader, &sheet->rules, rule))
            return false;
    } while (scan_char(&selectors, ','));
    if (!understood && sets_key_below(declarations, SVG_FONT_SIZE))
        warn_of_rule(reader);
    return true;
}

/* Such as @media: whether it applies depends on the viewer. */
static void skip_at_rule(file_reader *reader, api_bytes prelude, api_bytes block) {
    if (scan_prefix(&prelude, "@import"))
        reader_warn(reader, "Ignored # external style {sheet|sheets}.", NULL);
    for (scan_until(&block, "{"); scan_char(&block, '{'); scan_until(&block, "{"))
        if (sets_key_below(scan_until(&block, "{}"), SVG_FONT_SIZE))
            warn_of_rule(reader);
}

bool svg_load_sheet(file_reader *reader, svg_document *document, svg_sheet *sheet) {
    for (size_t i = 0; i < document->attributes.count; i++) {
        const svg_attribute *attribute = &document->attributes.items[i];
        if (attribute->key == SVG_STYLE)
            blank_comments(document->strings.data + attribute->text, attribute->size);
    }
    blank_comments(document->css.data, document->css.size);
    api_bytes css = {document->css.data, document->css.size};
    for (scan_spaces(&css); css.size; scan_spaces(&css)) {
        if (scan_prefix(&css, "<!--") || scan_prefix(&css, "-->"))
            continue;
        api_bytes prelude = scan_balanced(&css, "{;");
        api_bytes block = text_of("");
        if (!scan_char(&css, ';') && scan_char(&css, '{')) {
            block = scan_balanced(&css, "}");
            scan_char(&css, '}');
        }
        if (scan_peek(prelude) == '@')
            skip_at_rule(reader, prelude, block);
        else if (!add_rule(reader, sheet, prelude, block))
            return false;
    }
    return true;
}

void svg_sheet_release(svg_sheet *sheet) {
    free(sheet->rules.items);
    for (int kind = 0; kind < SELECT_KIND_COUNT; kind++)
        names_release(&sheet->by_name[kind]);
}

/* A declaration's rank, from the highest bit down: !important, inline, specificity, order in the sheet. */
#define RANK_IMPORTANT (UINT64_C(1) << 63)
#define RANK_INLINE (UINT64_C(1) << 62)
enum { RANK_SPECIFICITY_SHIFT = 40 };

typedef struct {
    file_reader *r;
    const svg_document *document;
    const svg_sheet *sheet;
    size_t element;
    svg_values *values;
    uint64_t ranks[SVG_KEY_COUNT];
} style_cascade;

static void apply(style_cascade *cascade, api_bytes declarations, uint64_t rank) {
    svg_declaration declaration;
    while (scan_declaration(&declarations, &declaration)) {
        uint64_t own = declaration.important ? rank | RANK_IMPORTANT : rank;
        if (own >= cascade->ranks[declaration.key]) {
            cascade->ranks[declaration.key] = own;
            cascade->values->of[declaration.key] = declaration.value;
        }
    }
}

static void apply_rules(style_cascade *cascade, selector_kind kind, api_bytes name) {
    size_t index = name.size ? names_find(&cascade->sheet->by_name[kind], name) : NO_INDEX;
    while (index != NO_INDEX && cascade->r->work_left >= 0) {
        const svg_rule *rule = &cascade->sheet->rules.items[index];
        if (svg_selector_matches(cascade->r, cascade->document, rule->selector.text, cascade->element) &&
            reader_spend_work(cascade->r, rule->declarations.size))
            apply(cascade, rule->declarations,
                  (uint64_t)rule->selector.specificity << RANK_SPECIFICITY_SHIFT | index);
        index = rule->next;
    }
}

bool svg_cascade(file_reader *reader, const svg_document *document, const svg_sheet *sheet, size_t element,
                 svg_values *values) {
    const svg_element *own = &document->elements.items[element];
    api_bytes type = text_of(svg_name(document, element));
    size_t work = type.size;
    *values = (svg_values){0};
    for (size_t i = 0; i < own->attribute_count; i++) {
        const svg_attribute *attribute = &document->attributes.items[own->first_attribute + i];
        values->of[attribute->key] = (api_bytes){document->strings.data + attribute->text, attribute->size};
        work += attribute->size;
    }
    style_cascade cascade = {reader, document, sheet, element, values, {0}};
    apply_rules(&cascade, SELECT_TYPE, text_of("*"));
    apply_rules(&cascade, SELECT_TYPE, type);
    apply_rules(&cascade, SELECT_ID, values->of[SVG_ID]);
    for (api_bytes classes = values->of[SVG_CLASS]; classes.size;)
        apply_rules(&cascade, SELECT_CLASS, svg_scan_class(&classes));
    apply(&cascade, values->of[SVG_STYLE], RANK_INLINE);
    return reader_spend_work(reader, work);
}
