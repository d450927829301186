/* Walks the tree as a viewer would, and counts what it passes over. */
#include "formats/svg/svg.h"

#include "formats/common/layers.h"
#include "formats/common/scan.h"
#include "formats/heal/heal.h"
#include "formats/svg/paint.h"
#include "formats/svg/shapes.h"
#include "formats/svg/transform.h"
#include "formats/svg/viewport.h"

enum {
    WORK_PER_ELEMENT = 32,  /* so that copies of empty groups also use the work up */
    DEFAULT_FONT_SIZE = 16, /* in pixels: what browsers take for "medium" */
};

typedef struct {
    file_reader *r;
    svg_document document;
    svg_sheet sheet;
    layer_filter filter;
    size_t shape_count; /* that are visible, chosen or not */
    strand_set strands;
} svg_walk;

/* What an element takes from the one that draws it. */
typedef struct {
    affine map;
    svg_metrics metrics;
    int depth;
    bool invisible, markers;
    api_bytes fill, stroke, color; /* as the file spells them */
    const char *layer;             /* the innermost */
    bool chosen;                   /* that layer or one round it is */
    bool copied;                   /* drawn by a use element, directly or not */
    const char *use_id;            /* of the nearest use element that has one */
    bool used;                     /* drawn directly by a use element, whose width and height follow */
    point2 use_size;
} svg_state;

static bool draw_element(svg_walk *walk, size_t index, svg_state state);

static bool is_one_of(const char *type, const char *words) {
    api_bytes rest = text_of(words);
    do {
        if (text_is(scan_until(&rest, " "), type))
            return true;
    } while (scan_char(&rest, ' '));
    return false;
}

static bool draws_children(const char *type) {
    return is_one_of(type, "g svg a switch symbol");
}

/* Definitions, descriptions and editors' own elements. Shapes in them are counted at the end. */
static bool draws_nothing(const char *type) {
    return !*type || is_one_of(type, "defs title desc metadata style symbol clipPath mask marker pattern "
                                     "linearGradient radialGradient filter view font font-face "
                                     "color-profile cursor");
}

static bool skip(svg_walk *walk, size_t index, const char *pattern, const char *subject) {
    walk->document.elements.items[index].skipped = true;
    reader_warn(walk->r, pattern, subject);
    return true;
}

static bool skip_hidden(svg_walk *walk, size_t index) {
    return skip(walk, index, "Skipped # hidden {element|elements}.", NULL);
}

static bool has(const svg_node *node, svg_key key, const char *word) {
    return text_is(text_trim(node->values.of[key]), word);
}

static bool has_own(const svg_node *node, svg_key key) {
    return text_trim(node->values.of[key]).size && !has(node, key, "inherit") && !has(node, key, "unset");
}

static bool refers(const svg_node *node, svg_key key) {
    return has_own(node, key) && !has(node, key, "none");
}

/* We are a viewer with no extensions that reads English. */
static bool meets_conditions(const svg_document *document, size_t index) {
    api_bytes languages = svg_attribute_of(document, index, SVG_LANGUAGE);
    bool readable = !languages.data;
    for (; languages.size; scan_char(&languages, ',')) {
        api_bytes language = text_trim(scan_until(&languages, ","));
        if (text_is(scan_until(&language, "-"), "en"))
            readable = true;
    }
    return readable && !svg_attribute_of(document, index, SVG_EXTENSIONS).data;
}

static bool is_hidden(const svg_node *node) {
    api_bytes text = text_trim(node->values.of[SVG_OPACITY]);
    double opacity;
    return has(node, SVG_DISPLAY, "none") || (scan_number(&text, &opacity) && opacity <= 0);
}

static void inherit(svg_node *node, svg_state *state) {
    if (has_own(node, SVG_VISIBILITY))
        state->invisible = has(node, SVG_VISIBILITY, "hidden") || has(node, SVG_VISIBILITY, "collapse");
    if (has_own(node, SVG_FILL))
        state->fill = text_trim(node->values.of[SVG_FILL]);
    if (has_own(node, SVG_STROKE))
        state->stroke = text_trim(node->values.of[SVG_STROKE]);
    if (has_own(node, SVG_COLOR) && !has(node, SVG_COLOR, "currentColor"))
        state->color = node->values.of[SVG_COLOR];
    for (svg_key key = SVG_MARKER; key <= SVG_MARKER_END; key++)
        if (refers(node, key))
            state->markers = true;
    api_bytes font = text_trim(node->values.of[SVG_FONT_SIZE]);
    double *size = &state->metrics.font_size;
    if (has_own(node, SVG_FONT_SIZE) && !svg_scan_length(&font, *size, *size, size))
        *size = has(node, SVG_FONT_SIZE, "medium") ? DEFAULT_FONT_SIZE : NAN;
    node->metrics = state->metrics;
    if (refers(node, SVG_CLIP_PATH) || refers(node, SVG_MASK))
        reader_warn(node->r, "Ignored the clipping or mask of # {element|elements}: shapes are read whole.",
                    NULL);
}

/* CSS sizes shapes. It also sizes the root's box in a page, which counts only where it is physical, or
 * where no attribute does. */
static void prefer_attributes(const svg_document *document, size_t index, svg_node *node) {
    for (svg_key key = SVG_X; key <= SVG_HEIGHT; key++) {
        api_bytes attribute = svg_attribute_of(document, index, key);
        if (index > 0 || (attribute.data && !svg_physical_length(node->values.of[key], &(double){0})))
            node->values.of[key] = attribute;
    }
}

/* Moves the state into the element's own coordinates. */
static bool place(svg_node *node, bool root, svg_state *state) {
    affine map;
    if (root ? !svg_root_viewport(node, &map) : !svg_transform(node, 0, &map))
        return false;
    state->map = affine_compose(state->map, map);
    if (!root && is_one_of(node->type, "svg symbol")) {
        if (!svg_inner_viewport(node, state->used ? state->use_size : point2_of(NAN, NAN), &map))
            return false;
        state->map = affine_compose(state->map, map);
    }
    state->metrics = node->metrics;
    return true;
}

static const char *own_id(const svg_node *node) {
    return node->values.of[SVG_ID].size ? node->values.of[SVG_ID].data : NULL;
}

/* A cutter follows the stroke, so the fill counts only where there is none. */
static pen_colour colour_of(file_reader *reader, const svg_state *state) {
    api_bytes paint = text_is(state->stroke, "none") ? state->fill : state->stroke;
    if (text_is(paint, "currentColor"))
        paint = state->color;
    return reader_spend_work(reader, paint.size) ? svg_parse_colour(paint) : (pen_colour){0};
}

static bool draw_shape(svg_walk *walk, size_t index, const svg_node *node, const svg_state *state) {
    if (state->invisible)
        return skip_hidden(walk, index);
    walk->shape_count++;
    if (walk->r->options->layer_count && !state->chosen)
        return skip(walk, index, "Skipped # {shape|shapes} on layers that were not chosen.", NULL);
    if (state->markers && !is_one_of(node->type, "rect circle ellipse"))
        reader_warn(walk->r, "Skipped the markers of # {shape|shapes}.", NULL);
    if (text_is(state->fill, "none") && text_is(state->stroke, "none"))
        reader_warn(walk->r, "Read # {shape that has|shapes that have} neither fill nor stroke.", NULL);
    bool named_by_use = !own_id(node) || (state->used && state->use_id);
    walk->strands.style = (strand_style){.name = named_by_use ? state->use_id : own_id(node),
                                         .layer = state->layer,
                                         .colour = colour_of(walk->r, state)};
    return svg_draw_shape(node, state->map, &walk->strands);
}

static bool draw_use(svg_walk *walk, size_t index, const svg_node *node, svg_state state) {
    api_bytes href = text_trim(node->values.of[node->values.of[SVG_HREF].data ? SVG_HREF : SVG_XLINK_HREF]);
    size_t target = scan_char(&href, '#') ? names_find(&walk->document.ids, href) : NO_INDEX;
    if (target == NO_INDEX)
        return skip(walk, index, "Skipped # use {element|elements} whose target is not in this file.", NULL);
    if (walk->document.elements.items[target].open)
        return reader_invalid(walk->r, "The use element refers to \"#%.*s\", which contains it.",
                              EXCERPT(href));
    point2 offset;
    double width = NAN;
    double height = NAN;
    if (!svg_point(node, SVG_X, SVG_Y, &offset) || !svg_size(node, SVG_WIDTH, &width) ||
        !svg_size(node, SVG_HEIGHT, &height))
        return false;
    state.map = affine_compose(state.map, affine_translation(offset));
    if (own_id(node) && !(state.used && state.use_id))
        state.use_id = own_id(node);
    state.used = true;
    state.copied = true;
    state.use_size = point2_of(width, height);
    return draw_element(walk, target, state);
}

/* A switch draws only its first child that can be drawn. */
static bool draw_children(svg_walk *walk, size_t index, svg_state state) {
    const svg_element *elements = walk->document.elements.items;
    bool ok = true;
    bool one_only = strcmp(svg_name(&walk->document, index), "switch") == 0;
    bool chosen = false;
    state.used = false;
    for (size_t child = index + 1; ok && child < elements[index].end; child = elements[child].end) {
        const char *type = svg_name(&walk->document, child);
        size_t conditions = svg_attribute_of(&walk->document, child, SVG_LANGUAGE).size;
        ok = reader_spend_work(walk->r, WORK_PER_ELEMENT + strlen(type) + conditions);
        if (!ok || draws_nothing(type))
            continue;
        if ((one_only && chosen) || !meets_conditions(&walk->document, child)) {
            skip_hidden(walk, child);
        } else {
            ok = draw_element(walk, child, state);
            chosen = true;
        }
    }
    return ok;
}

/* The name of the layer that a group starts, or NULL. Inkscape marks its layers. Other editors save each as
 * an outermost group with a name, and Illustrator keeps in data-name what an id cannot spell. */
static const char *layer_name(const svg_node *node, const svg_state *state) {
    static const svg_key keys[] = {SVG_INKSCAPE_LABEL, SVG_DATA_NAME, SVG_ID};
    if (strcmp(node->type, "g") != 0 || state->copied ||
        (state->layer && !has(node, SVG_INKSCAPE_MODE, "layer")))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (node->values.of[keys[i]].size)
            return node->values.of[keys[i]].data;
    return NULL;
}

static bool draw_element(svg_walk *walk, size_t index, svg_state state) {
    svg_element *element = &walk->document.elements.items[index];
    svg_node node = {.r = walk->r, .type = svg_name(&walk->document, index)};
    walk->r->line = element->line;
    element->reached = true;
    if (!svg_check_depth(walk->r, ++state.depth))
        return false;
    bool shape = svg_is_shape(node.type);
    bool use = strcmp(node.type, "use") == 0;
    if (!shape && !use && !draws_children(node.type))
        return skip(walk, index, "Skipped # @ {element|elements}: only paths and basic shapes are read.",
                    *node.type ? node.type : "foreign");
    if (!svg_cascade(walk->r, &walk->document, &walk->sheet, index, &node.values))
        return false;
    const char *layer = layer_name(&node, &state);
    const bool chosen = layer && layer_is_chosen(&walk->filter, layer);
    state.layer = layer ? layer : state.layer;
    if (chosen)
        state.chosen = true;
    if (is_hidden(&node) && !chosen)
        return skip_hidden(walk, index);
    if (!shape)
        prefer_attributes(&walk->document, index, &node);
    inherit(&node, &state);
    if (!place(&node, index == 0, &state))
        return false;
    if (affine_determinant(state.map) == 0)
        return skip_hidden(walk, index);
    if (shape)
        return draw_shape(walk, index, &node, &state);
    bool was_open = element->open;
    element->open = true;
    const size_t shapes_before = walk->shape_count;
    bool ok = use ? draw_use(walk, index, &node, state) : draw_children(walk, index, state);
    element->open = was_open;
    return ok && (!layer || walk->shape_count == shapes_before || layer_has_curves(&walk->filter, layer));
}

static void count_unused_shapes(svg_walk *walk) {
    const svg_element *elements = walk->document.elements.items;
    for (size_t i = 0; i < walk->document.elements.count; i = elements[i].skipped ? elements[i].end : i + 1)
        if (!elements[i].reached && !elements[i].skipped && svg_is_shape(svg_name(&walk->document, i)))
            reader_warn(walk->r,
                        "Skipped # {shape that is|shapes that are} only defined, as in defs or a clipPath.",
                        NULL);
}

static bool is_paper_in_points(const flat_drawing *source) {
    static const double sheets[][2] = {
        {595.28, 841.89}, {841.89, 1190.55}, {612, 792}}; /* A4, A3 and Letter */
    const double width = source->page[1].x - source->page[0].x;
    const double height = source->page[1].y - source->page[0].y;
    for (size_t i = 0; source->has_page && i < COUNT_OF(sheets); i++)
        if (fabs(fmin(width, height) - sheets[i][0]) < 0.5 && fabs(fmax(width, height) - sheets[i][1]) < 0.5)
            return true;
    return false;
}

/* Illustrator's newer export has no comment, but names the root after its layer. */
static void warn_of_points(svg_walk *walk) {
    if (walk->r->into->millimetres)
        return;
    if (walk->document.by_illustrator || svg_attribute_of(&walk->document, 0, SVG_DATA_NAME).size ||
        is_paper_in_points(walk->r->into))
        reader_warn(
            walk->r,
            "The size is doubtful: the file has no physical unit, and its numbers seem to be points of 1/72 "
            "inch, as Illustrator's are. Give units=pt for millimetres.",
            NULL);
}

bool svg_read(file_reader *reader, api_bytes body) {
    svg_walk walk = {.r = reader};
    const svg_state state = {.map = affine_scaling(1, 1),
                             .metrics = {NAN, NAN, DEFAULT_FONT_SIZE},
                             .fill = text_of(""),
                             .stroke = text_of("none"),
                             .color = text_of("black")};
    reader->into->y_down = true;
    bool ok = layer_filter_start(&walk.filter, reader) &&
              svg_load(reader, body, svg_is_shape, &walk.document) &&
              svg_load_sheet(reader, &walk.document, &walk.sheet) && draw_element(&walk, 0, state);
    if (ok) {
        count_unused_shapes(&walk);
        warn_of_points(&walk);
    }
    ok = ok && layer_filter_check(&walk.filter) && heal_into_drawing(reader, &walk.strands);
    strands_release(&walk.strands);
    layer_filter_release(&walk.filter);
    svg_sheet_release(&walk.sheet);
    svg_document_release(&walk.document);
    return ok;
}
