#include "export/dxf/frame.h"

#include <math.h>
#include <stdio.h>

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

static void put_handle(dxf_file *file, int code, unsigned handle) {
    char digits[2 * sizeof handle + 1];
    snprintf(digits, sizeof digits, "%X", handle);
    dxf_write_text(file, code, digits);
}

static void begin_object(dxf_file *file, const char *type, unsigned handle, unsigned owner) {
    dxf_write_text(file, 0, type);
    put_handle(file, 5, handle);
    put_handle(file, 330, owner);
}

/* Returns its handle. */
static unsigned begin_table(dxf_file *file, const char *name, size_t count) {
    dxf_write_text(file, 0, "TABLE");
    dxf_write_text(file, 2, name);
    put_handle(file, 5, ++file->handle);
    dxf_write_groups(file, "330 0|100 AcDbSymbolTable");
    dxf_write_number(file, 70, (double)(count < INT16_MAX ? count : INT16_MAX));
    return file->handle;
}

static void begin_record(dxf_file *file, const char *type, unsigned handle, unsigned table,
                         const char *subclass, const char *name) {
    begin_object(file, type, handle, table);
    dxf_write_text(file, 100, "AcDbSymbolTableRecord");
    dxf_write_text(file, 100, subclass);
    dxf_write_text(file, 2, name);
    dxf_write_number(file, 70, 0);
}

/* The file opens with the whole drawing in view. */
static void write_viewport(dxf_file *file, dxf_extent extent) {
    unsigned table = begin_table(file, "VPORT", 1);
    begin_record(file, "VPORT", ++file->handle, table, "AcDbViewportTableRecord", "*Active");
    dxf_write_groups(file, "10 0|20 0|11 1|21 1");
    dxf_write_number(file, 12, (extent.low.x + extent.high.x) / 2);
    dxf_write_number(file, 22, (extent.low.y + extent.high.y) / 2);
    dxf_write_groups(file, "16 0|26 0|36 1");
    const double side = fmax(extent.high.x - extent.low.x, extent.high.y - extent.low.y);
    dxf_write_number(file, 40, 1.1 * fmax(side, extent.high.z - extent.low.z));
    dxf_write_groups(file, "41 1|0 ENDTAB");
}

static void write_line_types(dxf_file *file) {
    static const char *const names[] = {"ByBlock", "ByLayer", "Continuous"};
    unsigned table = begin_table(file, "LTYPE", COUNT_OF(names));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        begin_record(file, "LTYPE", ++file->handle, table, "AcDbLinetypeTableRecord", names[i]);
        dxf_write_groups(file, "3 |72 65|73 0|40 0");
    }
    dxf_write_groups(file, "0 ENDTAB");
}

static void write_layers(dxf_file *file, const dxf_layers *layers) {
    unsigned table = begin_table(file, "LAYER", layers->table_count);
    for (size_t i = 0; i < layers->table_count; i++) {
        begin_record(file, "LAYER", ++file->handle, table, "AcDbLayerTableRecord", layers->table[i].name);
        dxf_write_colour(file, layers->table[i].colour);
        dxf_write_groups(file, "6 Continuous|370 -3");
        put_handle(file, 390, NORMAL_STYLE);
    }
    dxf_write_groups(file, "0 ENDTAB");
}

/* A dimension style has its handle at 105, since 5 is one of its variables. Those that are left out take
 * their defaults. */
static void write_dimension_styles(dxf_file *file, unsigned text_style) {
    const unsigned table = begin_table(file, "DIMSTYLE", 1);
    dxf_write_groups(file, "100 AcDbDimStyleTable|0 DIMSTYLE");
    put_handle(file, 105, ++file->handle);
    put_handle(file, 330, table);
    dxf_write_groups(file, "100 AcDbSymbolTableRecord|100 AcDbDimStyleTableRecord|2 Standard|70 0");
    put_handle(file, 340, text_style);
    dxf_write_groups(file, "0 ENDTAB");
}

static void write_other_tables(dxf_file *file) {
    unsigned table = begin_table(file, "STYLE", 1);
    const unsigned text_style = ++file->handle;
    begin_record(file, "STYLE", text_style, table, "AcDbTextStyleTableRecord", "Standard");
    dxf_write_groups(file, "40 0|41 1|50 0|71 0|42 2.5|3 txt|4 |0 ENDTAB");
    begin_table(file, "VIEW", 0);
    dxf_write_groups(file, "0 ENDTAB");
    begin_table(file, "UCS", 0);
    dxf_write_groups(file, "0 ENDTAB");
    table = begin_table(file, "APPID", 1);
    begin_record(file, "APPID", ++file->handle, table, "AcDbRegAppTableRecord", "ACAD");
    dxf_write_groups(file, "0 ENDTAB");
    write_dimension_styles(file, text_style);
    table = begin_table(file, "BLOCK_RECORD", 2);
    begin_record(file, "BLOCK_RECORD", MODEL_SPACE, table, "AcDbBlockTableRecord", "*Model_Space");
    begin_record(file, "BLOCK_RECORD", PAPER_SPACE, table, "AcDbBlockTableRecord", "*Paper_Space");
    dxf_write_groups(file, "0 ENDTAB");
}

static void write_block(dxf_file *file, unsigned record, const char *name) {
    const char *entity = record == PAPER_SPACE ? "100 AcDbEntity|67 1|8 0" : "100 AcDbEntity|8 0";
    begin_object(file, "BLOCK", ++file->handle, record);
    dxf_write_groups(file, entity);
    dxf_write_groups(file, "100 AcDbBlockBegin");
    dxf_write_text(file, 2, name);
    dxf_write_groups(file, "70 0|10 0|20 0|30 0");
    dxf_write_text(file, 3, name);
    dxf_write_groups(file, "1 ");
    begin_object(file, "ENDBLK", ++file->handle, record);
    dxf_write_groups(file, entity);
    dxf_write_groups(file, "100 AcDbBlockEnd");
}

/* Each type of object that is not built in is declared. */
static void write_classes(dxf_file *file) {
    dxf_write_groups(file, "0 SECTION|2 CLASSES");
    dxf_write_groups(file,
                     "0 CLASS|1 ACDBDICTIONARYWDFLT|2 AcDbDictionaryWithDefault|3 ObjectDBX Classes|90 0|91 "
                     "1|280 0|281 0");
    dxf_write_groups(file,
                     "0 CLASS|1 ACDBPLACEHOLDER|2 AcDbPlaceHolder|3 ObjectDBX Classes|90 0|91 1|280 0|281 0");
    dxf_write_groups(file, "0 ENDSEC");
}

static void write_r12_tables(dxf_file *file, const dxf_layers *layers) {
    dxf_write_groups(file, "0 SECTION|2 TABLES|0 TABLE|2 LTYPE|70 1");
    dxf_write_groups(file, "0 LTYPE|2 CONTINUOUS|70 0|3 Solid line|72 65|73 0|40 0|0 ENDTAB|0 TABLE|2 LAYER");
    dxf_write_number(file, 70, fmin((double)layers->table_count, INT16_MAX));
    for (size_t i = 0; i < layers->table_count; i++) {
        dxf_write_text(file, 0, "LAYER");
        dxf_write_text(file, 2, layers->table[i].name);
        dxf_write_number(file, 70, 0);
        dxf_write_colour(file, layers->table[i].colour);
        dxf_write_text(file, 6, "CONTINUOUS");
    }
    dxf_write_groups(file, "0 ENDTAB|0 ENDSEC");
}

static void write_r2007_tables(dxf_file *file, const dxf_layers *layers, dxf_extent extent) {
    file->handle = LAST_FIXED;
    write_classes(file);
    dxf_write_groups(file, "0 SECTION|2 TABLES");
    write_viewport(file, extent);
    write_line_types(file);
    write_layers(file, layers);
    write_other_tables(file);
    dxf_write_groups(file, "0 ENDSEC|0 SECTION|2 BLOCKS");
    write_block(file, MODEL_SPACE, "*Model_Space");
    write_block(file, PAPER_SPACE, "*Paper_Space");
    dxf_write_groups(file, "0 ENDSEC");
}

void dxf_begin(dxf_file *file, const dxf_layers *layers, dxf_extent extent) {
    if (file->release == DXF_R12)
        write_r12_tables(file, layers);
    else
        write_r2007_tables(file, layers, extent);
    dxf_write_groups(file, "0 SECTION|2 ENTITIES");
}

void dxf_begin_entity(dxf_file *file, const char *type, const dxf_pen *pen, const char *subclass) {
    if (file->release == DXF_R12) {
        dxf_write_text(file, 0, type);
        dxf_write_pen(file, pen);
        return;
    }
    begin_object(file, type, ++file->handle, MODEL_SPACE);
    dxf_write_text(file, 100, "AcDbEntity");
    dxf_write_pen(file, pen);
    dxf_write_text(file, 100, subclass);
}

static void write_objects(dxf_file *file) {
    dxf_write_groups(file, "0 SECTION|2 OBJECTS");
    begin_object(file, "DICTIONARY", ROOT_DICTIONARY, 0);
    dxf_write_groups(file, "100 AcDbDictionary|281 1|3 ACAD_GROUP");
    put_handle(file, 350, GROUPS);
    dxf_write_text(file, 3, "ACAD_PLOTSTYLENAME");
    put_handle(file, 350, PLOT_STYLES);
    begin_object(file, "DICTIONARY", GROUPS, ROOT_DICTIONARY);
    dxf_write_groups(file, "100 AcDbDictionary|281 1");
    begin_object(file, "ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT_DICTIONARY);
    dxf_write_groups(file, "100 AcDbDictionary|281 1|3 Normal");
    put_handle(file, 350, NORMAL_STYLE);
    dxf_write_text(file, 100, "AcDbDictionaryWithDefault");
    put_handle(file, 340, NORMAL_STYLE);
    begin_object(file, "ACDBPLACEHOLDER", NORMAL_STYLE, PLOT_STYLES);
    dxf_write_groups(file, "0 ENDSEC");
}

/* $INSUNITS came after release 12, but its readers pass over a variable that they do not know, and later ones
 * need it. Its simplest readers expect a section first, so there the comments follow the header. */
static void write_header(dxf_file *head, const flat_drawing *source, dxf_extent extent,
                         unsigned next_handle) {
    const bool r12 = head->release == DXF_R12;
    for (size_t i = 0; !r12 && i < source->warning_count; i++)
        dxf_write_comment(head, source->warnings[i]);
    dxf_write_groups(head, "0 SECTION|2 HEADER|9 $ACADVER");
    dxf_write_text(head, 1, r12 ? "AC1009" : "AC1021");
    dxf_write_groups(head, "9 $DWGCODEPAGE|3 ANSI_1252|9 $EXTMIN");
    dxf_write_point(head, 10, extent.low);
    dxf_write_text(head, 9, "$EXTMAX");
    dxf_write_point(head, 10, extent.high);
    dxf_write_text(head, 9, "$INSUNITS");
    dxf_write_number(head, 70, source->millimetres ? MILLIMETRES : UNITLESS);
    if (!r12) {
        dxf_write_groups(head, "9 $MEASUREMENT|70 1|9 $HANDSEED");
        put_handle(head, 5, next_handle);
    }
    dxf_write_groups(head, "0 ENDSEC");
    for (size_t i = 0; r12 && i < source->warning_count; i++)
        dxf_write_comment(head, source->warnings[i]);
}

void dxf_end(dxf_file *file, const flat_drawing *source, dxf_extent extent) {
    dxf_write_groups(file, "0 ENDSEC");
    if (file->release != DXF_R12)
        write_objects(file);
    dxf_write_groups(file, "0 EOF");

    byte_buffer text = {0};
    write_header(&(dxf_file){.out = &text, .release = file->release}, source, extent, file->handle + 1);
    buffer_replace_head(file->out, 0, &text);
}
