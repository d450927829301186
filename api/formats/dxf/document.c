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
    file_reader *r;
    dxf_document *document;
    dxf_cursor cursor;
    dxf_tag next;      /* the tag that ended the last record */
    api_bytes section; /* its data is NULL between sections */
    bool in_block;
} dxf_loader;

static bool decode_layer(dxf_loader *loader, api_bytes raw, size_t *index) {
    dxf_document *document = loader->document;
    bool guessed;
    char *name = dxf_decode_name(loader->r, &document->encoding, raw.size ? raw : text_of("0"), &guessed);
    size_t *slot = name ? names_slot(loader->r, &document->layer_names, text_of(name)) : NULL;
    if (slot && *slot == NO_INDEX &&
        list_push(loader->r, &document->layers,
                  (dxf_layer){.name = name, .colour = colour_of_number(COLOUR_FOREGROUND)})) {
        *slot = document->layers.count - 1;
        if (guessed)
            reader_warn(loader->r,
                        "Read # layer {name|names} as Windows-1252: the file gives no code page that fits.",
                        NULL);
    } else {
        free(name);
    }
    *index = slot ? *slot : NO_INDEX;
    return *index != NO_INDEX;
}

/* Most records repeat a spelling, and decoding it again would cost more than reading them. */
static bool find_layer(dxf_loader *loader, api_bytes raw, size_t *index) {
    size_t *slot = names_slot(loader->r, &loader->document->layer_spellings, raw);
    if (!slot || (*slot == NO_INDEX && !decode_layer(loader, raw, slot)))
        return false;
    *index = *slot;
    return true;
}

static bool read_header_value(dxf_loader *loader, api_bytes variable, dxf_tag tag) {
    dxf_document *document = loader->document;
    if (text_is(variable, "$ACADVER"))
        document->encoding.utf8_version = text_compare(tag.value, text_of("AC1021")) >= 0;
    if (text_is(variable, "$DWGCODEPAGE"))
        document->encoding.code_page = tag.value;
    if (!text_is(variable, "$INSUNITS") || loader->r->options->units)
        return true;
    double unit;
    if (!dxf_tag_number(loader->r, tag, &unit))
        return false;
    loader->r->line = tag.line;
    if (unit < 0 || unit >= UNIT_COUNT || unit != (int)unit)
        return reader_invalid(loader->r, "$INSUNITS is %g, which names no unit.", unit);
    document->millimetres = units[(int)unit];
    return true;
}

/* The header's variables are all tags of its SECTION record. */
static bool start_section(dxf_loader *loader, dxf_record record) {
    api_bytes variable = text_of("");
    dxf_tag tag;
    if (!dxf_next_tag(loader->r, &record.tags, &tag))
        return false;
    if (tag.code != DXF_NAME)
        return reader_malformed(loader->r, "The SECTION has no name.");
    loader->section = tag.value;
    loader->in_block = false;
    while (dxf_next_tag(loader->r, &record.tags, &tag)) {
        if (tag.code == DXF_END)
            return true;
        if (tag.code == HEADER_VARIABLE)
            variable = tag.value;
        else if (!read_header_value(loader, variable, tag))
            break;
    }
    return false;
}

static bool add_layer(dxf_loader *loader, const dxf_record *record) {
    dxf_fields fields;
    size_t index;
    if (!dxf_read_fields(loader->r, record, &fields) || !find_layer(loader, fields.name, &index))
        return false;
    if (dxf_colour(&fields).given)
        loader->document->layers.items[index].colour = dxf_colour(&fields);
    loader->document->layers.items[index].off = fields.value[DXF_COLOUR] < 0;
    loader->document->layers.items[index].frozen = dxf_integer(&fields, DXF_FLAGS) & LAYER_FROZEN;
    return true;
}

static bool add_block(dxf_loader *loader, const dxf_record *record) {
    dxf_document *document = loader->document;
    dxf_fields fields;
    bool guessed;
    if (!dxf_read_fields(loader->r, record, &fields))
        return false;
    char *name = dxf_decode_name(loader->r, &document->encoding, fields.name, &guessed);
    size_t *slot = name ? names_slot(loader->r, &document->block_names, text_of(name)) : NULL;
    free(name);
    if (!slot)
        return false;
    if (*slot == NO_INDEX)
        *slot = document->blocks.count;
    else
        reader_warn(loader->r, "Skipped # {block|blocks} with the name of an earlier one.", NULL);
    loader->in_block = true;
    size_t first = document->block_records.count;
    return list_push(loader->r, &document->blocks,
                     (dxf_block){.header = *record, .first = first, .end = first});
}

static bool add_to_blocks(dxf_loader *loader, const dxf_record *record) {
    dxf_document *document = loader->document;
    if (text_is(record->type, "BLOCK"))
        return add_block(loader, record);
    if (text_is(record->type, "ENDBLK")) {
        loader->in_block = false;
        return true;
    }
    if (!loader->in_block)
        return reader_malformed(loader->r, "The %.*s is outside any BLOCK.", EXCERPT(record->type));
    document->blocks.items[document->blocks.count - 1].end++;
    return list_push(loader->r, &document->block_records, *record);
}

static bool add_record(dxf_loader *loader, dxf_record record, api_bytes layer) {
    if (text_is(record.type, "SECTION"))
        return start_section(loader, record);
    if (text_is(record.type, "ENDSEC")) {
        loader->section = (api_bytes){NULL, 0};
        return true;
    }
    if (!loader->section.data)
        return reader_malformed(loader->r, "The %.*s is outside any SECTION.", EXCERPT(record.type));
    if (text_is(loader->section, "ENTITIES"))
        return find_layer(loader, layer, &record.layer) &&
               list_push(loader->r, &loader->document->entities, record);
    if (text_is(loader->section, "BLOCKS"))
        return find_layer(loader, layer, &record.layer) && add_to_blocks(loader, &record);
    if (text_is(record.type, "SPATIAL_FILTER"))
        reader_warn(loader->r, "Ignored # clipping {boundary|boundaries}: blocks are read whole.", NULL);
    return !text_is(record.type, "LAYER") || add_layer(loader, &record);
}

static bool read_record(dxf_loader *loader) {
    dxf_record record = {.type = loader->next.value, .tags = loader->cursor};
    api_bytes layer = text_of("");
    do {
        record.tags.rest.size = (size_t)(loader->cursor.rest.data - record.tags.rest.data);
        if (!dxf_next_tag(loader->r, &loader->cursor, &loader->next))
            return false;
        if (loader->next.code == DXF_LAYER)
            layer = loader->next.value;
    } while (loader->next.code != DXF_TYPE && loader->next.code != DXF_END);
    loader->r->line = record.tags.line - 1;
    return add_record(loader, record, layer);
}

bool dxf_load(file_reader *reader, api_bytes text, dxf_document *document) {
    dxf_loader loader = {.r = reader, .document = document, .cursor = {text_unpadded(text), 1}};
    document->encoding = (dxf_encoding){.all_utf8 = is_utf8(text), .code_page = text_of("")};
    document->layer_names.ignore_case = true;
    document->block_names.ignore_case = true;
    if (!find_layer(&loader, text_of("0"), &(size_t){0}) ||
        !dxf_next_tag(reader, &loader.cursor, &loader.next))
        return false;
    reader->line = loader.next.line;
    if (loader.next.code != DXF_TYPE)
        return reader_malformed(reader, "This is no DXF file: it does not start with a SECTION.");
    while (loader.next.code != DXF_END && !text_is(loader.next.value, "EOF"))
        if (!read_record(&loader))
            return false;
    reader->line = loader.next.line;
    if (loader.section.data && loader.next.code == DXF_END)
        return reader_malformed(reader, "The file is cut short: it ends inside its %.*s section.",
                                EXCERPT(loader.section));
    if (loader.cursor.rest.size)
        reader_warn(reader, "Skipped # stretch of text after the file's EOF mark.", NULL);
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

bool dxf_find_block(file_reader *reader, const dxf_document *document, api_bytes raw_name, size_t *index) {
    bool guessed;
    char *name = dxf_decode_name(reader, &document->encoding, raw_name, &guessed);
    if (!name)
        return false;
    *index = names_find(&document->block_names, text_of(name));
    free(name);
    return true;
}
