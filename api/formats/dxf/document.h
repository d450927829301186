/* A DXF file's units, layers, blocks and entities. The records point into its text. */
#ifndef API_FORMATS_DXF_DOCUMENT_H
#define API_FORMATS_DXF_DOCUMENT_H

#include "formats/common/names.h"
#include "formats/dxf/tags.h"
#include "formats/dxf/text.h"

typedef struct {
    char *name;
    pen_colour colour;
    bool off, frozen;
    bool chosen; /* named by the filter */
    bool used;   /* a curve that is read is on it */
} dxf_layer;

typedef LIST(dxf_record) dxf_records;

typedef struct {
    dxf_record header;
    size_t first, end; /* in the document's block_records */
    bool open;         /* being drawn, so that inserting it is a cycle */
    bool drawn;
} dxf_block;

/* Layer 0 is the first layer. */
typedef struct {
    double millimetres; /* per drawing unit; 0 where the file has no unit */
    dxf_encoding encoding;
    LIST(dxf_layer) layers;
    LIST(dxf_block) blocks;
    dxf_records entities, block_records;
    name_index layer_names, block_names;
    name_index layer_spellings; /* the names as the file has them */
} dxf_document;

/* `document` starts zeroed; release it also on failure. */
bool dxf_load(file_reader *reader, api_bytes text, dxf_document *document);
void dxf_document_release(dxf_document *document);

/* Sets *index to NO_INDEX where there is no such block. */
bool dxf_find_block(file_reader *reader, const dxf_document *document, api_bytes raw_name, size_t *index);

#endif
