/* A DXF file is a list of tags, each two lines: a group code and a value. Code 0 starts a record. */
#ifndef API_FORMATS_DXF_TAGS_H
#define API_FORMATS_DXF_TAGS_H

#include "formats/common/reader.h"

/* The group codes that mean the same in every record. A point's y and z are its x's code + 10 and + 20. */
enum {
    DXF_END = -1,
    DXF_TYPE = 0,
    DXF_NAME = 2,
    DXF_LAYER = 8,
    DXF_POINT = 10,
    DXF_SECOND_POINT = 11,
    DXF_ELEVATION = 38,
    DXF_BULGE = 42,
    DXF_INVISIBLE = 60,
    DXF_COLOUR = 62,
    DXF_PAPER_SPACE = 67,
    DXF_FLAGS = 70,
    DXF_EXTRUSION = 210,
    DXF_TRUE_COLOUR = 420
};

typedef struct {
    api_bytes rest;
    size_t line; /* of the start of `rest` */
} dxf_cursor;

typedef struct {
    int code;
    api_bytes value; /* trimmed */
    size_t line;     /* of the value */
} dxf_tag;

/* Passes over comments. The code is DXF_END at the end of the text. */
bool dxf_next_tag(file_reader *reader, dxf_cursor *cursor, dxf_tag *tag);
bool dxf_tag_number(file_reader *reader, dxf_tag tag, double *number);

typedef struct {
    api_bytes type;
    dxf_cursor tags; /* after the type, up to the next record */
    size_t layer;
} dxf_record;

/* A record's numbers by group code; the last, where one repeats. */
enum { DXF_FIELD_LIMIT = 100 };
typedef struct {
    double value[DXF_FIELD_LIMIT];
    bool given[DXF_FIELD_LIMIT];
    double extrusion[3];
    api_bytes name;
    double true_colour; /* 0xRRGGBB; NaN where it is not given */
} dxf_fields;

/* Also moves the reader's line to the record, and spends the work of reading it. */
bool dxf_read_fields(file_reader *reader, const dxf_record *record, dxf_fields *fields);

static inline double dxf_field(const dxf_fields *fields, int code, double otherwise) {
    return fields->given[code] ? fields->value[code] : otherwise;
}

/* 0 where it is not given. */
int dxf_integer(const dxf_fields *fields, int code);

/* The colour that a record has of its own, else none. A layer that is off has its number negated. */
pen_colour dxf_colour(const dxf_fields *fields);

/* Fails unless the record has each of `codes`, which end in 0. */
bool dxf_require(file_reader *reader, const dxf_record *record, const dxf_fields *fields, const int *codes);

#endif
