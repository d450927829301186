/* Walks model space and the blocks that it inserts, and counts what it passes over. */
#include "formats/dxf/dxf.h"

#include "formats/common/encoding.h"
#include "formats/common/layers.h"
#include "formats/common/scan.h"
#include "formats/dxf/binary.h"
#include "formats/dxf/document.h"
#include "formats/dxf/entities.h"
#include "formats/heal/heal.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_DEPTH = 64,     /* of blocks within blocks, which bounds the recursion */
    WORK_PER_COPY = 32, /* so that copies of empty blocks also use the work up */
};
/* Group codes of an INSERT. */
enum { X_SCALE = 41, Y_SCALE, Z_SCALE, COLUMN_SPACING, ROW_SPACING, ROTATION = 50, COLUMNS = 70, ROWS };
enum { EXTERNAL_BLOCK = 4 };
enum { COLOUR_BY_BLOCK = 0, COLOUR_BY_LAYER = 256 };

/* What is read besides the curves of model space. */
typedef struct {
    bool hatches, paper_space;
} dxf_scope;

typedef struct {
    file_reader *r;
    dxf_document document;
    layer_filter filter;
    dxf_scope scope;
    bool has_hidden_curves;
    strand_set strands;
    trail trace;
} dxf_walk;

/* What an entity takes from the INSERT that draws it. */
typedef struct {
    dxf_frame frame;
    size_t layer;      /* stands in for layer 0 */
    pen_colour colour; /* and for the colour "by block" */
    int depth;
    bool paper_space;
    bool reads_paper; /* of this sheet */
} dxf_state;

static bool draw_records(dxf_walk *walk, const dxf_record *records, size_t count, const dxf_state *state);

static bool skip(dxf_walk *walk, const char *pattern, api_bytes subject) {
    char text[MAX_SUBJECT_SIZE];
    snprintf(text, sizeof text, "%.*s", EXCERPT(subject));
    reader_warn(walk->r, pattern, subject.size ? text : NULL);
    return true;
}

static bool skip_other(dxf_walk *walk, api_bytes type) {
    static const char *const spatial[] = {"3DFACE", "3DSOLID", "BODY", "MESH", "SURFACE", "HELIX"};
    for (size_t i = 0; i < COUNT_OF(spatial); i++)
        if (text_is(type, spatial[i]))
            return skip(walk, "Skipped # @ {entity|entities}: 3D objects are not flat curves.", type);
    return skip(walk, "Skipped # @ {entity|entities}.", type);
}

static bool draw_block(dxf_walk *walk, dxf_block *block, const dxf_state *state) {
    block->open = true;
    block->drawn = true;
    bool ok =
        block->first == block->end || draw_records(walk, walk->document.block_records.items + block->first,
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
static bool draw_array(dxf_walk *walk, const dxf_fields *fields, dxf_block *block, point3 base,
                       dxf_state state) {
    dxf_frame object;
    if (!dxf_object_frame(walk->r, fields, &object))
        return false;
    point2 heading = point2_heading_deg(fields->value[ROTATION]);
    dxf_frame turned = {{creal(heading), cimag(heading), 0},
                        {-cimag(heading), creal(heading), 0},
                        {0, 0, 1},
                        dxf_point(fields, DXF_POINT)};
    dxf_frame grid = dxf_frame_compose(&state.frame, dxf_frame_compose(&object, turned));
    dxf_frame copy = dxf_scaling(dxf_field(fields, X_SCALE, 1), dxf_field(fields, Y_SCALE, 1),
                                 dxf_field(fields, Z_SCALE, 1));
    base = dxf_frame_vector(&copy, base);

    bool ok = true;
    for (int row = 0; ok && row < copies(fields, ROWS, ROW_SPACING); row++) {
        for (int column = 0; ok && column < copies(fields, COLUMNS, COLUMN_SPACING); column++) {
            copy.origin = (point3){column * fields->value[COLUMN_SPACING] - base.x,
                                   row * fields->value[ROW_SPACING] - base.y, -base.z};
            state.frame = dxf_frame_compose(&grid, copy);
            ok = reader_spend_work(walk->r, WORK_PER_COPY) && draw_block(walk, block, &state);
        }
    }
    return ok;
}

static bool draw_insert(dxf_walk *walk, const dxf_fields *fields, dxf_state state) {
    size_t index;
    size_t line = walk->r->line;
    if (!dxf_find_block(walk->r, &walk->document, fields->name, &index))
        return false;
    if (index == NO_INDEX)
        return reader_invalid(walk->r, "The INSERT names the block \"%.*s\", which is not in the file.",
                              EXCERPT(fields->name));
    dxf_block *block = &walk->document.blocks.items[index];
    if (block->open)
        return reader_invalid(walk->r, "The block \"%.*s\" inserts itself.", EXCERPT(fields->name));
    if (++state.depth > MAX_DEPTH)
        return reader_fail(walk->r, "too_large", "Blocks are nested more than %d deep.", MAX_DEPTH);
    dxf_fields header;
    if (!dxf_read_fields(walk->r, &block->header, &header))
        return false;
    walk->r->line = line;
    if (dxf_integer(&header, DXF_FLAGS) & EXTERNAL_BLOCK)
        return skip(walk, "Skipped # {reference|references} to another drawing.", text_of(""));
    return draw_array(walk, fields, block, dxf_point(&header, DXF_POINT), state);
}

/* `trace` is NULL for a HATCH. */
static bool draw_curve(dxf_walk *walk, dxf_entity *entity, dxf_tracer trace, const dxf_state *state) {
    if (dxf_is_mesh(entity))
        return skip(walk, "Skipped # POLYLINE {mesh|meshes}: 3D objects are not flat curves.", text_of(""));
    const dxf_layer *layer = &walk->document.layers.items[state->layer];
    walk->strands.style = (strand_style){layer->name, layer->name, state->colour, layer->colour};
    if (state->paper_space)
        reader_warn(walk->r, "Read # {entity|entities} in paper space, since model space has no curves.",
                    NULL);
    if (!trace) {
        reader_warn(
            walk->r,
            "Read the {boundary|boundaries} of # {hatch|hatches}, since the file has no other curves.", NULL);
        return dxf_add_hatch(entity, &walk->strands);
    }
    walk->trace.count = 0;
    return trace(entity) && strands_add(walk->r, &walk->strands, &walk->trace, entity->closed);
}

static pen_colour colour_of(const dxf_fields *fields, const dxf_layer *layer, pen_colour of_block) {
    const pen_colour own = dxf_colour(fields);
    if (own.given)
        return own;
    return dxf_field(fields, DXF_COLOUR, COLOUR_BY_LAYER) == COLOUR_BY_BLOCK ? of_block : layer->colour;
}

/* Freezing an INSERT's layer hides the whole block; turning it off hides only what is on layer 0 in it. A
 * filter decides alone. */
static const char *why_left_out(const dxf_walk *walk, const dxf_layer *layer, bool insert) {
    if (walk->r->options->layer_count)
        return insert || layer->chosen ? NULL : "Skipped # {entity|entities} on layers that were not chosen.";
    return layer->frozen || (layer->off && !insert) ? "Skipped # {entity|entities} on frozen or off layers."
                                                    : NULL;
}

static bool draw_record(dxf_walk *walk, const dxf_record *record, size_t vertex_count, dxf_state state) {
    dxf_entity entity = {.r = walk->r,
                         .record = record,
                         .vertex_count = vertex_count,
                         .frame = state.frame,
                         .weight_code = DXF_WEIGHT,
                         .trace = &walk->trace};
    const bool insert = text_is(record->type, "INSERT");
    const dxf_tracer trace = dxf_find_tracer(record->type);
    const bool curve = trace || (walk->scope.hatches && text_is(record->type, "HATCH"));
    if (!reader_spend_work(walk->r, WORK_PER_COPY * (1 + vertex_count)) ||
        ((insert || curve) && !dxf_read_fields(walk->r, record, &entity.fields)))
        return false;
    if (entity.fields.value[DXF_PAPER_SPACE] != 0)
        state.paper_space = true;
    if (state.paper_space && !state.reads_paper)
        return skip(walk, "Skipped # {entity|entities} in paper space.", text_of(""));
    if (entity.fields.value[DXF_INVISIBLE] != 0)
        return skip(walk, "Skipped # invisible {entity|entities}.", text_of(""));

    state.layer = record->layer ? record->layer : state.layer;
    dxf_layer *layer = &walk->document.layers.items[state.layer];
    if (curve)
        layer->used = true;
    const char *reason = why_left_out(walk, layer, insert);
    if (reason) {
        if ((curve || insert) && walk->r->options->layer_count == 0)
            walk->has_hidden_curves = true;
        return skip(walk, reason, text_of(""));
    }
    if (!insert && !curve)
        return skip_other(walk, record->type);
    state.colour = colour_of(&entity.fields, layer, state.colour);
    return insert ? draw_insert(walk, &entity.fields, state) : draw_curve(walk, &entity, trace, &state);
}

static bool draw_records(dxf_walk *walk, const dxf_record *records, size_t count, const dxf_state *state) {
    for (size_t i = 0, next; i < count; i = next) {
        bool polyline = text_is(records[i].type, "POLYLINE");
        for (next = i + 1; polyline && next < count && text_is(records[next].type, "VERTEX");)
            next++;
        bool draws_nothing = text_is(records[i].type, "SEQEND") || text_is(records[i].type, "VIEWPORT");
        if (!(draws_nothing ? reader_spend_work(walk->r, WORK_PER_COPY)
                            : draw_record(walk, &records[i], next - i - 1, *state)))
            return false;
    }
    return true;
}

/* Further sheets are stored as blocks, and some converters store model space that way too. */
static bool draw_layouts(dxf_walk *walk, dxf_state state) {
    for (size_t i = 0; i < walk->document.blocks.count; i++) {
        dxf_block *block = &walk->document.blocks.items[i];
        dxf_fields header;
        if (!dxf_read_fields(walk->r, &block->header, &header))
            return false;
        bool layout = scan_char(&header.name, '*') || scan_char(&header.name, '$');
        state.paper_space = scan_prefix(&header.name, "Paper_Space");
        state.reads_paper =
            walk->scope.paper_space && walk->strands.strands.count == 0; /* sheets would overlap */
        if (layout && (state.paper_space || text_is(header.name, "Model_Space")) &&
            !draw_block(walk, block, &state))
            return false;
    }
    return true;
}

/* Drawings carry unused blocks as a matter of course, so they are told of only where they are all there is.
 */
static void count_unused_blocks(dxf_walk *walk) {
    for (size_t i = 0; i < walk->document.blocks.count && walk->strands.strands.count == 0; i++) {
        const dxf_block *block = &walk->document.blocks.items[i];
        if (!block->drawn && block->first < block->end)
            reader_warn(walk->r, "Skipped # {block|blocks} that no INSERT draws.", NULL);
    }
}

static bool check_filter(dxf_walk *walk) {
    for (size_t i = 0; i < walk->document.layers.count; i++) {
        const dxf_layer *layer = &walk->document.layers.items[i];
        if (layer->used && !layer_has_curves(&walk->filter, layer->name))
            return false;
    }
    return layer_filter_check(&walk->filter);
}

/* Hatches repeat a part's edge, and paper space holds its title block, so each is read only where there is
 * nothing better. A walk that finds nothing leaves no trace. */
static bool draw_first_scope_with_curves(dxf_walk *walk, dxf_state state) {
    static const dxf_scope scopes[] = {{false, false}, {true, false}, {false, true}, {true, true}};
    const dxf_records *entities = &walk->document.entities;
    const file_reader before = *walk->r;
    for (size_t i = 0; i < COUNT_OF(scopes) && walk->strands.strands.count == 0 && !walk->has_hidden_curves;
         i++) {
        *walk->r = before;
        walk->r->into->point_count = 0;
        walk->scope = scopes[i];
        state.reads_paper = walk->scope.paper_space;
        if (!draw_records(walk, entities->items, entities->count, &state) || !draw_layouts(walk, state))
            return false;
    }
    return true;
}

static bool draw(dxf_walk *walk) {
    const double unit = reader_choose_unit(walk->r, walk->document.millimetres);
    for (size_t i = 0; i < walk->document.layers.count; i++) {
        dxf_layer *layer = &walk->document.layers.items[i];
        layer->chosen = layer_is_chosen(&walk->filter, layer->name);
    }
    const dxf_state state = {.frame = dxf_scaling(unit, unit, unit),
                             .colour = colour_of_number(COLOUR_FOREGROUND)};
    if (!draw_first_scope_with_curves(walk, state))
        return false;
    count_unused_blocks(walk);
    return check_filter(walk) && heal_into_drawing(walk->r, &walk->strands);
}

static bool read_text(file_reader *reader, api_bytes text) {
    dxf_walk walk = {.r = reader};
    const bool ok =
        layer_filter_start(&walk.filter, reader) && dxf_load(reader, text, &walk.document) && draw(&walk);
    layer_filter_release(&walk.filter);
    dxf_document_release(&walk.document);
    strands_release(&walk.strands);
    free(walk.trace.items);
    return ok;
}

static bool read_binary(file_reader *reader, api_bytes body) {
    byte_buffer text = {0};
    const bool ok =
        dxf_spell_binary(reader, body, &text) && read_text(reader, (api_bytes){text.data, text.size});
    if (!ok)
        reader->error->line = 0; /* the file has no lines */
    buffer_release(&text);
    return ok;
}

bool dxf_read(file_reader *reader, api_bytes body) {
    if (dxf_is_binary(body))
        return read_binary(reader, body);
    api_bytes text;
    char *owned;
    bool marked;
    const bool ok = decode_marked(body, &text, &owned, &marked, reader->error) && read_text(reader, text);
    free(owned);
    return ok;
}
