#include "formats/dxf/document.h"

#include "formats/common/encoding.h"
#include "formats/common/scan.h"

#include <stdlib.h>

#define SURVEY_FOOT (1200000.0 / 3937)

/* Millimetres by $INSUNITS. */
static const double units[] = {
    [1] = 25.4,                   /* inch */
    [2] = 304.8,                  /* foot */
    [3] = 1609344,                /* mile */
    [4] = 1,                      /* millimetre */
    [5] = 10,                     /* centimetre */
    [6] = 1e3,                    /* metre */
    [7] = 1e6,                    /* kilometre */
    [8] = 25.4e-6,                /* microinch */
    [9] = 25.4e-3,                /* mil */
    [10] = 914.4,                 /* yard */
    [11] = 1e-7,                  /* ångström */
    [12] = 1e-6,                  /* nanometre */
    [13] = 1e-3,                  /* micrometre */
    [14] = 100,                   /* decimetre */
    [15] = 1e4,                   /* decametre */
    [16] = 1e5,                   /* hectometre */
    [17] = 1e12,                  /* gigametre */
    [18] = 1.495978707e14,        /* astronomical unit */
    [19] = 9.4607304725808e18,    /* light year */
    [20] = 3.0856775814913673e19, /* parsec */
    [21] = SURVEY_FOOT,           /* and the US survey inch, yard and mile: */
    [22] = SURVEY_FOOT / 12,
    [23] = SURVEY_FOOT * 3,
    [24] = SURVEY_FOOT * 5280,
};

enum { HEADER_VARIABLE = 9, LAYER_FROZEN = 1, UNIT_COUNT = COUNT_OF(units) };

typedef struct {
    reader *r;
    dxf_document *document;
    dxf_cursor cursor;
    dxf_tag next;      /* the tag that ended the last record */
    api_bytes section; /* its data is NULL between sections */
    bool in_block;
} dxf_loader;

static bool decode_layer(dxf_loader *l, api_bytes raw, size_t *index) {
    dxf_document *d = l->document;
    bool guessed;
    char *name = dxf_decode_name(l->r, &d->encoding, raw.size ? raw : text_of("0"), &guessed);
    size_t *slot = name ? names_slot(l->r, &d->layer_names, text_of(name)) : NULL;
    if (slot && *slot == NO_INDEX &&
        list_push(l->r, &d->layers,
                  (dxf_layer){.name = name, .colour = colour_of_number(COLOUR_FOREGROUND)})) {
        *slot = d->layers.count - 1;
        if (guessed)
            reader_warn(l->r,
                        "Read # layer {name|names} as Windows-1252: the file gives no code page that fits.",
                        NULL);
    } else {
        free(name);
    }
    *index = slot ? *slot : NO_INDEX;
    return *index != NO_INDEX;
}

/* Most records repeat a spelling, and decoding it again would cost more than reading them. */
static bool find_layer(dxf_loader *l, api_bytes raw, size_t *index) {
    size_t *slot = names_slot(l->r, &l->document->layer_spellings, raw);
    if (!slot || (*slot == NO_INDEX && !decode_layer(l, raw, slot)))
        return false;
    *index = *slot;
    return true;
}

static bool read_header_value(dxf_loader *l, api_bytes variable, dxf_tag tag) {
    dxf_document *d = l->document;
    if (text_is(variable, "$ACADVER"))
        d->encoding.utf8_version = text_compare(tag.value, text_of("AC1021")) >= 0;
    if (text_is(variable, "$DWGCODEPAGE"))
        d->encoding.code_page = tag.value;
    if (!text_is(variable, "$INSUNITS") || l->r->options->units)
        return true;
    double unit;
    if (!dxf_tag_number(l->r, tag, &unit))
        return false;
    l->r->line = tag.line;
    if (unit < 0 || unit >= UNIT_COUNT || unit != (int)unit)
        return reader_invalid(l->r, "$INSUNITS is %g, which names no unit.", unit);
    d->millimetres = units[(int)unit];
    return true;
}

/* The header's variables are all tags of its SECTION record. */
static bool start_section(dxf_loader *l, dxf_record record) {
    api_bytes variable = text_of("");
    dxf_tag tag;
    if (!dxf_next_tag(l->r, &record.tags, &tag))
        return false;
    if (tag.code != DXF_NAME)
        return reader_malformed(l->r, "The SECTION has no name.");
    l->section = tag.value;
    l->in_block = false;
    while (dxf_next_tag(l->r, &record.tags, &tag)) {
        if (tag.code == DXF_END)
            return true;
        if (tag.code == HEADER_VARIABLE)
            variable = tag.value;
        else if (!read_header_value(l, variable, tag))
            break;
    }
    return false;
}

static bool add_layer(dxf_loader *l, const dxf_record *record) {
    dxf_fields fields;
    size_t index;
    if (!dxf_read_fields(l->r, record, &fields) || !find_layer(l, fields.name, &index))
        return false;
    if (dxf_colour(&fields).given)
        l->document->layers.items[index].colour = dxf_colour(&fields);
    l->document->layers.items[index].off = fields.value[DXF_COLOUR] < 0;
    l->document->layers.items[index].frozen = dxf_integer(&fields, DXF_FLAGS) & LAYER_FROZEN;
    return true;
}

static bool add_block(dxf_loader *l, const dxf_record *record) {
    dxf_document *d = l->document;
    dxf_fields fields;
    bool guessed;
    if (!dxf_read_fields(l->r, record, &fields))
        return false;
    char *name = dxf_decode_name(l->r, &d->encoding, fields.name, &guessed);
    size_t *slot = name ? names_slot(l->r, &d->block_names, text_of(name)) : NULL;
    free(name);
    if (!slot)
        return false;
    if (*slot == NO_INDEX)
        *slot = d->blocks.count;
    else
        reader_warn(l->r, "Skipped # {block|blocks} with the name of an earlier one.", NULL);
    l->in_block = true;
    size_t first = d->block_records.count;
    return list_push(l->r, &d->blocks, (dxf_block){.header = *record, .first = first, .end = first});
}

static bool add_to_blocks(dxf_loader *l, const dxf_record *record) {
    dxf_document *d = l->document;
    if (text_is(record->type, "BLOCK"))
        return add_block(l, record);
    if (text_is(record->type, "ENDBLK")) {
        l->in_block = false;
        return true;
    }
    if (!l->in_block)
        return reader_malformed(l->r, "The %.*s is outside any BLOCK.", EXCERPT(record->type));
    d->blocks.items[d->blocks.count - 1].end++;
    return list_push(l->r, &d->block_records, *record);
}

static bool add_record(dxf_loader *l, dxf_record record, api_bytes layer) {
    if (text_is(record.type, "SECTION"))
        return start_section(l, record);
    if (text_is(record.type, "ENDSEC")) {
        l->section = (api_bytes){NULL, 0};
        return true;
    }
    if (!l->section.data)
        return reader_malformed(l->r, "The %.*s is outside any SECTION.", EXCERPT(record.type));
    if (text_is(l->section, "ENTITIES"))
        return find_layer(l, layer, &record.layer) && list_push(l->r, &l->document->entities, record);
    if (text_is(l->section, "BLOCKS"))
        return find_layer(l, layer, &record.layer) && add_to_blocks(l, &record);
    if (text_is(record.type, "SPATIAL_FILTER"))
        reader_warn(l->r, "Ignored # clipping {boundary|boundaries}: blocks are read whole.", NULL);
    return !text_is(record.type, "LAYER") || add_layer(l, &record);
}

static bool read_record(dxf_loader *l) {
    dxf_record record = {.type = l->next.value, .tags = l->cursor};
    api_bytes layer = text_of("");
    do {
        record.tags.rest.size = (size_t)(l->cursor.rest.data - record.tags.rest.data);
        if (!dxf_next_tag(l->r, &l->cursor, &l->next))
            return false;
        if (l->next.code == DXF_LAYER)
            layer = l->next.value;
    } while (l->next.code != DXF_TYPE && l->next.code != DXF_END);
    l->r->line = record.tags.line - 1;
    return add_record(l, record, layer);
}

bool dxf_load(reader *r, api_bytes text, dxf_document *document) {
    dxf_loader l = {.r = r, .document = document, .cursor = {text_unpadded(text), 1}};
    document->encoding = (dxf_encoding){.all_utf8 = is_utf8(text), .code_page = text_of("")};
    document->layer_names.ignore_case = true;
    document->block_names.ignore_case = true;
    if (!find_layer(&l, text_of("0"), &(size_t){0}) || !dxf_next_tag(r, &l.cursor, &l.next))
        return false;
    r->line = l.next.line;
    if (l.next.code != DXF_TYPE)
        return reader_malformed(r, "This is no DXF file: it does not start with a SECTION.");
    while (l.next.code != DXF_END && !text_is(l.next.value, "EOF"))
        if (!read_record(&l))
            return false;
    r->line = l.next.line;
    if (l.section.data && l.next.code == DXF_END)
        return reader_malformed(r, "The file is cut short: it ends inside its %.*s section.",
                                EXCERPT(l.section));
    if (l.cursor.rest.size)
        reader_warn(r, "Skipped # stretch of text after the file's EOF mark.", NULL);
    return true;
}

void dxf_document_release(dxf_document *document) {
    for (size_t i = 0; i < document->layers.count; i++)
        free(document->layers.items[i].name);
    free(document->layers.items);
    free(document->blocks.items);
    free(document->entities.items);
    free(document->block_records.items);
    names_release(&document->layer_names);
    names_release(&document->layer_spellings);
    names_release(&document->block_names);
}

bool dxf_find_block(reader *r, const dxf_document *document, api_bytes raw_name, size_t *index) {
    bool guessed;
    char *name = dxf_decode_name(r, &document->encoding, raw_name, &guessed);
    if (!name)
        return false;
    *index = names_find(&document->block_names, text_of(name));
    free(name);
    return true;
}
