#include "export/dxf_frame.h"

#include "text/number.h"

/* Handles that are referred to before they are written. */
enum {
    MODEL_SPACE = 1,
    PAPER_SPACE,
    ROOT_DICTIONARY,
    GROUPS,
    PLOT_STYLES,
    NORMAL_STYLE,
    LAST_FIXED = NORMAL_STYLE
};

enum { UNITLESS = 0, MILLIMETRES = 4 };

static void put_code(dxf_file *f, int code) {
    buffer_text(f->out, code < 10 ? "  " : code < 100 ? " " : "");
    write_count(f->out, (uint64_t)code);
    buffer_char(f->out, '\n');
}

void dxf_text(dxf_file *f, int code, const char *text) {
    put_code(f, code);
    for (; *text; text++)
        buffer_char(f->out, (unsigned char)*text < ' ' ? ' ' : *text);
    buffer_char(f->out, '\n');
}

void dxf_number(dxf_file *f, int code, double number) {
    put_code(f, code);
    write_number(f->out, number);
    buffer_char(f->out, '\n');
}

void dxf_point(dxf_file *f, int code, elastica_point point) {
    dxf_number(f, code, point.x);
    dxf_number(f, code + 10, point.y);
    dxf_number(f, code + 20, 0);
}

static void put_handle(dxf_file *f, int code, unsigned handle) {
    put_code(f, code);
    buffer_printf(f->out, "%X\n", handle);
}

/* Fixed groups, as "code value|code value". */
static void put_groups(dxf_file *f, const char *groups) {
    while (*groups) {
        int code = (int)strcspn(groups, " "), size = (int)strcspn(groups, "|");
        buffer_printf(f->out, "%3.*s\n%.*s\n", code, groups, size - code - 1, groups + code + 1);
        groups += size + (groups[size] == '|');
    }
}

static void begin_object(dxf_file *f, const char *type, unsigned handle, unsigned owner) {
    dxf_text(f, 0, type);
    put_handle(f, 5, handle);
    put_handle(f, 330, owner);
}

/* Returns its handle. */
static unsigned begin_table(dxf_file *f, const char *name, size_t count) {
    dxf_text(f, 0, "TABLE");
    dxf_text(f, 2, name);
    put_handle(f, 5, ++f->handle);
    put_groups(f, "330 0|100 AcDbSymbolTable");
    dxf_number(f, 70, (double)(count < INT16_MAX ? count : INT16_MAX));
    return f->handle;
}

static void begin_record(dxf_file *f, const char *type, unsigned handle, unsigned table, const char *subclass,
                         const char *name) {
    begin_object(f, type, handle, table);
    dxf_text(f, 100, "AcDbSymbolTableRecord");
    dxf_text(f, 100, subclass);
    dxf_text(f, 2, name);
    dxf_number(f, 70, 0);
}

/* The file opens with the whole drawing in view. */
static void write_viewport(dxf_file *f, box extent) {
    unsigned table = begin_table(f, "VPORT", 1);
    begin_record(f, "VPORT", ++f->handle, table, "AcDbViewportTableRecord", "*Active");
    put_groups(f, "10 0|20 0|11 1|21 1");
    dxf_number(f, 12, (extent.low.x + extent.high.x) / 2);
    dxf_number(f, 22, (extent.low.y + extent.high.y) / 2);
    put_groups(f, "16 0|26 0|36 1");
    dxf_number(f, 40, 1.1 * fmax(extent.high.x - extent.low.x, extent.high.y - extent.low.y));
    put_groups(f, "41 1|0 ENDTAB");
}

static void write_line_types(dxf_file *f) {
    static const char *const names[] = {"ByBlock", "ByLayer", "Continuous"};
    unsigned table = begin_table(f, "LTYPE", COUNT_OF(names));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        begin_record(f, "LTYPE", ++f->handle, table, "AcDbLinetypeTableRecord", names[i]);
        put_groups(f, "3 |72 65|73 0|40 0");
    }
    put_groups(f, "0 ENDTAB");
}

static void write_layers(dxf_file *f, const char *const *layers, size_t count) {
    unsigned table = begin_table(f, "LAYER", count + 1);
    for (size_t i = 0; i <= count; i++) {
        begin_record(f, "LAYER", ++f->handle, table, "AcDbLayerTableRecord", i ? layers[i - 1] : "0");
        put_groups(f, "62 7|6 Continuous|370 -3");
        put_handle(f, 390, NORMAL_STYLE);
    }
    put_groups(f, "0 ENDTAB");
}

static void write_other_tables(dxf_file *f) {
    unsigned table = begin_table(f, "STYLE", 1);
    begin_record(f, "STYLE", ++f->handle, table, "AcDbTextStyleTableRecord", "Standard");
    put_groups(f, "40 0|41 1|50 0|71 0|42 2.5|3 txt|4 |0 ENDTAB");
    begin_table(f, "VIEW", 0);
    put_groups(f, "0 ENDTAB");
    begin_table(f, "UCS", 0);
    put_groups(f, "0 ENDTAB");
    table = begin_table(f, "APPID", 1);
    begin_record(f, "APPID", ++f->handle, table, "AcDbRegAppTableRecord", "ACAD");
    put_groups(f, "0 ENDTAB");
    begin_table(f, "DIMSTYLE", 0);
    put_groups(f, "100 AcDbDimStyleTable|0 ENDTAB");
    table = begin_table(f, "BLOCK_RECORD", 2);
    begin_record(f, "BLOCK_RECORD", MODEL_SPACE, table, "AcDbBlockTableRecord", "*Model_Space");
    begin_record(f, "BLOCK_RECORD", PAPER_SPACE, table, "AcDbBlockTableRecord", "*Paper_Space");
    put_groups(f, "0 ENDTAB");
}

static void write_block(dxf_file *f, unsigned record, const char *name) {
    begin_object(f, "BLOCK", ++f->handle, record);
    put_groups(f, "100 AcDbEntity|8 0|100 AcDbBlockBegin");
    dxf_text(f, 2, name);
    put_groups(f, "70 0|10 0|20 0|30 0");
    dxf_text(f, 3, name);
    put_groups(f, "1 ");
    begin_object(f, "ENDBLK", ++f->handle, record);
    put_groups(f, "100 AcDbEntity|8 0|100 AcDbBlockEnd");
}

void dxf_begin(dxf_file *f, buffer *out, const char *const *layers, size_t layer_count, box extent) {
    *f = (dxf_file){out, LAST_FIXED};
    put_groups(f, "0 SECTION|2 CLASSES|0 ENDSEC|0 SECTION|2 TABLES");
    write_viewport(f, extent);
    write_line_types(f);
    write_layers(f, layers, layer_count);
    write_other_tables(f);
    put_groups(f, "0 ENDSEC|0 SECTION|2 BLOCKS");
    write_block(f, MODEL_SPACE, "*Model_Space");
    write_block(f, PAPER_SPACE, "*Paper_Space");
    put_groups(f, "0 ENDSEC|0 SECTION|2 ENTITIES");
}

void dxf_begin_entity(dxf_file *f, const char *type, const char *layer, const char *subclass) {
    begin_object(f, type, ++f->handle, MODEL_SPACE);
    dxf_text(f, 100, "AcDbEntity");
    dxf_text(f, 8, layer);
    dxf_text(f, 100, subclass);
}

static void write_objects(dxf_file *f) {
    put_groups(f, "0 SECTION|2 OBJECTS");
    begin_object(f, "DICTIONARY", ROOT_DICTIONARY, 0);
    put_groups(f, "100 AcDbDictionary|281 1|3 ACAD_GROUP");
    put_handle(f, 350, GROUPS);
    dxf_text(f, 3, "ACAD_PLOTSTYLENAME");
    put_handle(f, 350, PLOT_STYLES);
    begin_object(f, "DICTIONARY", GROUPS, ROOT_DICTIONARY);
    put_groups(f, "100 AcDbDictionary|281 1");
    begin_object(f, "ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT_DICTIONARY);
    put_groups(f, "100 AcDbDictionary|281 1|3 Normal");
    put_handle(f, 350, NORMAL_STYLE);
    dxf_text(f, 100, "AcDbDictionaryWithDefault");
    put_handle(f, 340, NORMAL_STYLE);
    begin_object(f, "ACDBPLACEHOLDER", NORMAL_STYLE, PLOT_STYLES);
    put_groups(f, "0 ENDSEC");
}

void dxf_end(dxf_file *f, const drawing *source, box extent) {
    put_groups(f, "0 ENDSEC");
    write_objects(f);
    put_groups(f, "0 EOF");

    buffer text = {0};
    dxf_file *head = &(dxf_file){.out = &text};
    for (size_t i = 0; i < source->warning_count; i++)
        dxf_text(head, 999, source->warnings[i]);
    put_groups(head, "0 SECTION|2 HEADER|9 $ACADVER|1 AC1021|9 $DWGCODEPAGE|3 ANSI_1252|9 $EXTMIN");
    dxf_point(head, 10, extent.low);
    dxf_text(head, 9, "$EXTMAX");
    dxf_point(head, 10, extent.high);
    dxf_text(head, 9, "$INSUNITS");
    dxf_number(head, 70, source->millimetres ? MILLIMETRES : UNITLESS);
    put_groups(head, "9 $MEASUREMENT|70 1|9 $HANDSEED");
    put_handle(head, 5, f->handle + 1);
    put_groups(head, "0 ENDSEC");
    buffer_replace_head(f->out, 0, &text);
}
