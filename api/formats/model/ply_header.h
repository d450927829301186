/* The header of a PLY file, which says how the rest is laid out: elements, each a count of rows of
 * properties. */
#ifndef API_FORMATS_MODEL_PLY_HEADER_H
#define API_FORMATS_MODEL_PLY_HEADER_H

#include "formats/model/builder.h"

/* These bound the header, which is kept on the stack. A mesh needs two elements and four properties. */
enum { MAX_PLY_ELEMENTS = 32, MAX_PLY_PROPERTIES = 256 };

typedef enum { PLY_TEXT, PLY_LITTLE_ENDIAN, PLY_BIG_ENDIAN } ply_encoding;

typedef struct {
    enum { PLY_UNSIGNED, PLY_SIGNED, PLY_FLOAT } kind;
    unsigned size; /* in bytes */
} ply_type;

typedef struct {
    api_bytes name;
    ply_type type;
    bool is_list;
    ply_type length_type; /* of a list */
} ply_property;

typedef struct {
    api_bytes name;
    size_t row_count;
    const ply_property *properties;
    size_t property_count;
} ply_element;

typedef struct {
    ply_encoding encoding;
    ply_element elements[MAX_PLY_ELEMENTS];
    ply_property properties[MAX_PLY_PROPERTIES]; /* of all elements */
    size_t element_count, property_count;
} ply_header;

/* Takes the header off the front of the file. */
bool read_ply_header(mesh_builder *builder, api_bytes *file, ply_header *header);

#endif
