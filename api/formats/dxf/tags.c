#include "formats/dxf/tags.h"

#include "formats/common/scan.h"

#include <math.h>
#include <stdlib.h>

enum {
    COMMENT = 999,
    MAX_CODE = 9999,       /* group codes have at most four digits */
    MAX_INTEGER = 1 << 30, /* larger values are clamped, so that they fit an int */
    WORK_PER_RECORD = 32,  /* so that empty records also use the work up */
};

static bool parse_code(api_bytes text, int *code) {
    for (*code = 0; is_digit(scan_peek(text)) && *code <= MAX_CODE;)
        *code = 10 * *code + (*scan_take(&text, 1).data - '0');
    return text.size == 0 && *code <= MAX_CODE;
}

static api_bytes next_line(dxf_cursor *cursor) {
    cursor->line++;
    return text_trim(scan_line(&cursor->rest));
}

bool dxf_next_tag(file_reader *reader, dxf_cursor *cursor, dxf_tag *tag) {
    while (cursor->rest.size) {
        api_bytes code = next_line(cursor);
        if (code.size == 0)
            continue;
        if (!parse_code(code, &tag->code)) {
            reader->line = cursor->line - 1;
            return reader_malformed(reader, "A DXF group code belongs here, but the line is \"%.*s\".",
                                    EXCERPT(code));
        }
        tag->line = cursor->line;
        tag->value = next_line(cursor);
        if (tag->code != COMMENT)
            return true;
    }
    *tag = (dxf_tag){DXF_END, text_of(""), cursor->line - 1};
    return true;
}

bool dxf_tag_number(file_reader *reader, dxf_tag tag, double *number) {
    if (text_number(tag.value, number))
        return true;
    reader->line = tag.line;
    return reader_malformed(reader,
                            "Group code %d needs a finite number with a decimal point, but has \"%.*s\".",
                            tag.code, EXCERPT(tag.value));
}

bool dxf_read_fields(file_reader *reader, const dxf_record *record, dxf_fields *fields) {
    *fields = (dxf_fields){.extrusion = {0, 0, 1}, .name = text_of(""), .true_colour = NAN};
    reader->line = record->tags.line - 1;
    dxf_cursor cursor = record->tags;
    dxf_tag tag;
    bool ok = reader_spend_work(reader, WORK_PER_RECORD + cursor.rest.size);
    while (ok && (ok = dxf_next_tag(reader, &cursor, &tag)) && tag.code != DXF_END) {
        if (tag.code == DXF_NAME) {
            fields->name = tag.value;
        } else if (tag.code == DXF_TRUE_COLOUR) {
            if (!text_number(tag.value, &fields->true_colour))
                fields->true_colour = NAN;
        } else if (tag.code >= DXF_POINT && tag.code < DXF_FIELD_LIMIT) {
            fields->given[tag.code] = true;
            ok = dxf_tag_number(reader, tag, &fields->value[tag.code]);
        } else if (tag.code >= DXF_EXTRUSION && tag.code <= DXF_EXTRUSION + 20 && tag.code % 10 == 0) {
            ok = dxf_tag_number(reader, tag, &fields->extrusion[(tag.code - DXF_EXTRUSION) / 10]);
        }
    }
    return ok;
}

int dxf_integer(const dxf_fields *fields, int code) {
    return (int)fmax(-MAX_INTEGER, fmin(fields->value[code], MAX_INTEGER));
}

pen_colour dxf_colour(const dxf_fields *fields) {
    const pen_colour numbered = colour_of_number(abs(dxf_integer(fields, DXF_COLOUR)));
    if (!(fabs(fields->true_colour) <= UINT32_MAX))
        return numbered;
    pen_colour colour = colour_of_rgb((uint32_t)(int64_t)fields->true_colour);
    colour.number = numbered.number;
    return colour;
}

bool dxf_require(file_reader *reader, const dxf_record *record, const dxf_fields *fields, const int *codes) {
    for (; *codes; codes++)
        if (!fields->given[*codes])
            return reader_malformed(reader, "The %.*s lacks group code %d.", EXCERPT(record->type), *codes);
    return true;
}
