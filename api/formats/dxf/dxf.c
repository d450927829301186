/* Walks model space and the blocks that it inserts, and counts what it passes over. */
#include "formats/dxf/dxf.h"

#include "formats/common/encoding.h"
#include "formats/common/scan.h"
#include "formats/dxf/chain.h"
#include "formats/dxf/entities.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_DEPTH = 64, WORK_PER_COPY = 32 };
enum { X_SCALE = 41, Y_SCALE, Z_SCALE, COLUMN_SPACING, ROW_SPACING, ROTATION = 50, COLUMNS = 70, ROWS };
enum { EXTERNAL_BLOCK = 4 };

/* Heights may differ by this share of the drawing's size. */
#define FLATNESS 1e-6

typedef struct {
    double z;
    size_t line;
} dxf_height;

typedef struct {
    reader *r;
    dxf_document document;
    dxf_strands strands;
    outline trace;
    dxf_height first, farthest; /* the first entity's height, and the one most unlike it */
} dxf_walk;

/* What an entity takes from the INSERT that draws it. */
typedef struct {
    dxf_frame frame;
    size_t layer; /* stands in for layer 0 */
    int depth;
    bool paper_space;
} dxf_state;

static bool draw_records(dxf_walk *w, const dxf_record *records, size_t count, const dxf_state *state);

static bool skip(dxf_walk *w, const char *pattern, api_bytes subject) {
    char text[MAX_SUBJECT_SIZE];
    snprintf(text, sizeof text, "%.*s", EXCERPT(subject));
    reader_warn(w->r, pattern, subject.size ? text : NULL);
    return true;
}

static bool skip_other(dxf_walk *w, api_bytes type) {
    static const char *const spatial[] = {"3DFACE", "3DSOLID", "BODY", "MESH", "SURFACE", "HELIX"};
    for (size_t i = 0; i < COUNT_OF(spatial); i++)
        if (text_is(type, spatial[i]))
            return skip(w, "Skipped # @ {entity|entities}: 3D objects are not flat curves.", type);
    return skip(w, "Skipped # @ {entity|entities}.", type);
}

static bool draw_block(dxf_walk *w, dxf_block *block, const dxf_state *state) {
    block->open = block->drawn = true;
    bool ok = block->first == block->end || draw_records(w, w->document.block_records.items + block->first,
                                                         block->end - block->first, state);
    block->open = false;
    return ok;
}

/* Copies with no space between them would be cut twice. */
static int copies(const dxf_fields *fields, int count, int spacing) {
    return dxf_integer(fields, count) > 1 && fields->value[spacing] != 0 ? dxf_integer(fields, count) : 1;
}

/* A block's point p lands at insertion + rotation · (grid offset + scale · (p − base)), in the INSERT's
 * object coordinates. */
static bool draw_array(dxf_walk *w, const dxf_fields *f, dxf_block *block, point3 base, dxf_state state) {
    dxf_frame object;
    if (!dxf_object_frame(w->r, f, &object))
        return false;
    point2 heading = point2_heading_deg(f->value[ROTATION]);
    dxf_frame turned = {{creal(heading), cimag(heading), 0},
                        {-cimag(heading), creal(heading), 0},
                        {0, 0, 1},
                        dxf_point(f, DXF_POINT)};
    dxf_frame grid = dxf_frame_compose(&state.frame, dxf_frame_compose(&object, turned));
    dxf_frame copy =
        dxf_scaling(dxf_field(f, X_SCALE, 1), dxf_field(f, Y_SCALE, 1), dxf_field(f, Z_SCALE, 1));
    base = dxf_frame_vector(&copy, base);

    bool ok = true;
    for (int row = 0; ok && row < copies(f, ROWS, ROW_SPACING); row++) {
        for (int column = 0; ok && column < copies(f, COLUMNS, COLUMN_SPACING); column++) {
            copy.origin = (point3){column * f->value[COLUMN_SPACING] - base.x,
                                   row * f->value[ROW_SPACING] - base.y, -base.z};
            state.frame = dxf_frame_compose(&grid, copy);
            ok = reader_spend_work(w->r, WORK_PER_COPY) && draw_block(w, block, &state);
        }
    }
    return ok;
}

static bool draw_insert(dxf_walk *w, const dxf_fields *fields, dxf_state state) {
    size_t index, line = w->r->line;
    if (!dxf_find_block(w->r, &w->document, fields->name, &index))
        return false;
    if (index == NO_INDEX)
        return reader_invalid(w->r, "The INSERT names the block \"%.*s\", which is not in the file.",
                              EXCERPT(fields->name));
    dxf_block *block = &w->document.blocks.items[index];
    if (block->open)
        return reader_invalid(w->r, "The block \"%.*s\" inserts itself.", EXCERPT(fields->name));
    if (++state.depth > MAX_DEPTH)
        return reader_fail(w->r, "too_large", "Blocks are nested more than %d deep.", MAX_DEPTH);
    dxf_fields header;
    if (!dxf_read_fields(w->r, &block->header, &header))
        return false;
    w->r->line = line;
    if (dxf_integer(&header, DXF_FLAGS) & EXTERNAL_BLOCK)
        return skip(w, "Skipped # {reference|references} to another drawing.", text_of(""));
    return draw_array(w, fields, block, dxf_point(&header, DXF_POINT), state);
}

static void note_height(dxf_walk *w, double z) {
    if (w->first.line == 0)
        w->first = w->farthest = (dxf_height){z, w->r->line};
    if (fabs(z - w->first.z) > fabs(w->farthest.z - w->first.z))
        w->farthest = (dxf_height){z, w->r->line};
}

static bool draw_curve(dxf_walk *w, dxf_entity *entity, dxf_tracer trace, size_t layer) {
    if (dxf_is_mesh(entity))
        return skip(w, "Skipped # POLYLINE {mesh|meshes}: 3D objects are not flat curves.", text_of(""));
    w->trace.count = 0;
    if (!trace(entity))
        return false;
    if (entity->low <= entity->high) {
        note_height(w, entity->low);
        note_height(w, entity->high);
    }
    return dxf_add_strand(w->r, &w->strands, &w->trace, layer, entity->closed);
}

/* Freezing an INSERT's layer hides the whole block; turning it off hides only what is on layer 0 in it. A
 * filter decides alone. */
static const char *why_left_out(const dxf_walk *w, const dxf_layer *layer, bool insert) {
    if (w->r->options->layer_count)
        return insert || layer->chosen ? NULL : "Skipped # {entity|entities} on layers that were not chosen.";
    return layer->frozen || (layer->off && !insert) ? "Skipped # {entity|entities} on frozen or off layers."
                                                    : NULL;
}

static bool draw_record(dxf_walk *w, const dxf_record *record, size_t vertex_count, dxf_state state) {
    dxf_entity entity = {.r = w->r,
                         .record = record,
                         .vertex_count = vertex_count,
                         .frame = state.frame,
                         .trace = &w->trace,
                         .low = INFINITY,
                         .high = -INFINITY};
    bool insert = text_is(record->type, "INSERT");
    dxf_tracer trace = dxf_find_tracer(record->type);
    if (!reader_spend_work(w->r, WORK_PER_COPY * (1 + vertex_count)) ||
        ((insert || trace) && !dxf_read_fields(w->r, record, &entity.fields)))
        return false;
    if (state.paper_space || entity.fields.value[DXF_PAPER_SPACE] != 0)
        return skip(w, "Skipped # {entity|entities} in paper space.", text_of(""));
    if (entity.fields.value[DXF_INVISIBLE] != 0)
        return skip(w, "Skipped # invisible {entity|entities}.", text_of(""));

    state.layer = record->layer ? record->layer : state.layer;
    dxf_layer *layer = &w->document.layers.items[state.layer];
    layer->used |= trace != NULL;
    const char *reason = why_left_out(w, layer, insert);
    if (reason)
        return skip(w, reason, text_of(""));
    if (insert)
        return draw_insert(w, &entity.fields, state);
    return trace ? draw_curve(w, &entity, trace, state.layer) : skip_other(w, record->type);
}

static bool draw_records(dxf_walk *w, const dxf_record *records, size_t count, const dxf_state *state) {
    for (size_t i = 0, next; i < count; i = next) {
        bool polyline = text_is(records[i].type, "POLYLINE");
        for (next = i + 1; polyline && next < count && text_is(records[next].type, "VERTEX");)
            next++;
        bool draws_nothing = text_is(records[i].type, "SEQEND") || text_is(records[i].type, "VIEWPORT");
        if (!(draws_nothing ? reader_spend_work(w->r, WORK_PER_COPY)
                            : draw_record(w, &records[i], next - i - 1, *state)))
            return false;
    }
    return true;
}

/* Further sheets are stored as blocks, and some converters store the model that way too. */
static bool draw_layouts(dxf_walk *w, dxf_state state) {
    for (size_t i = 0; i < w->document.blocks.count; i++) {
        dxf_block *block = &w->document.blocks.items[i];
        dxf_fields header;
        if (!dxf_read_fields(w->r, &block->header, &header))
            return false;
        bool layout = scan_char(&header.name, '*') || scan_char(&header.name, '$');
        state.paper_space = scan_prefix(&header.name, "Paper_Space");
        if (layout && (state.paper_space || text_is(header.name, "Model_Space")) &&
            !draw_block(w, block, &state))
            return false;
    }
    return true;
}

/* Drawings carry unused blocks as a matter of course, so they are told of only where they are all there is.
 */
static void count_unused_blocks(dxf_walk *w) {
    for (size_t i = 0; i < w->document.blocks.count && w->strands.strands.count == 0; i++) {
        const dxf_block *block = &w->document.blocks.items[i];
        if (!block->drawn && block->first < block->end)
            reader_warn(w->r, "Skipped # {block|blocks} that no INSERT draws.", NULL);
    }
}

/* NO_INDEX where the file has no such layer. */
static size_t chosen_layer(const dxf_walk *w, size_t choice) {
    return names_find(&w->document.layer_names, text_of(w->r->options->layers[choice]));
}

/* A misspelt layer must not leave a part out. */
static bool check_filter(dxf_walk *w) {
    for (size_t i = 0; i < w->r->options->layer_count; i++) {
        size_t index = chosen_layer(w, i);
        if (index != NO_INDEX && w->document.layers.items[index].used)
            continue;
        char names[sizeof w->r->error->detail] = "";
        for (size_t k = 0, size = 0; k < w->document.layers.count && size < sizeof names; k++)
            if (w->document.layers.items[k].used)
                size += (size_t)snprintf(names + size, sizeof names - size, "%s\"%s\"", size ? ", " : "",
                                         w->document.layers.items[k].name);
        w->r->line = 0;
        return reader_invalid(w->r, "No curve is on the layer \"%.80s\". Layers with curves: %s.",
                              w->r->options->layers[i], *names ? names : "none");
    }
    return true;
}

static bool check_flat(dxf_walk *w) {
    double size = w->strands.strands.count ? dxf_strands_size(&w->strands) : 0;
    w->r->line = w->farthest.line;
    return fabs(w->farthest.z - w->first.z) <= FLATNESS * size ||
           reader_invalid(w->r,
                          "The drawing is not flat: z is %.9g here and %.9g at line %zu. Project it onto the "
                          "XY plane, or choose layers that are at one height.",
                          w->farthest.z, w->first.z, w->first.line);
}

static bool draw(dxf_walk *w) {
    const dxf_document *d = &w->document;
    double unit = d->millimetres > 0 ? d->millimetres : 1;
    dxf_state state = {.frame = dxf_scaling(unit, unit, unit)};
    w->r->into->millimetres = d->millimetres > 0;
    for (size_t i = 0; i < w->r->options->layer_count; i++) {
        size_t index = chosen_layer(w, i);
        if (index != NO_INDEX)
            d->layers.items[index].chosen = true;
    }
    if (!draw_records(w, d->entities.items, d->entities.count, &state) || !draw_layouts(w, state))
        return false;
    count_unused_blocks(w);
    return check_filter(w) && check_flat(w) && dxf_chain(w->r, &w->strands, d);
}

bool dxf_read(reader *r, api_bytes body) {
    dxf_walk w = {.r = r};
    api_bytes text;
    char *owned;
    bool marked;
    bool ok =
        decode_marked(body, &text, &owned, &marked, r->error) && dxf_load(r, text, &w.document) && draw(&w);
    dxf_document_release(&w.document);
    dxf_strands_release(&w.strands);
    free(w.trace.items);
    free(owned);
    return ok;
}
