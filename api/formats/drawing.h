/* What every reader makes of its input: named paths, and a count of what it left out. */
#ifndef API_DRAWING_H
#define API_DRAWING_H

#include "api.h"

#include <elastica/elastica.h>

typedef struct {
    char *name; /* UTF-8: an SVG id or a DXF layer; NULL for none */
    elastica_curve *curve;
} drawing_path;

typedef enum { SOURCE_JSON, SOURCE_SVG, SOURCE_DXF, SOURCE_TABLE } drawing_source;

/* Starts zeroed. */
typedef struct {
    drawing_source source;
    bool millimetres; /* the file had a physical size, and was converted */
    bool y_down;      /* SVG files and SVG path data */
    bool has_page;    /* an SVG's page, as its least and greatest corners in the paths' coordinates */
    elastica_point page[2];
    drawing_path *paths;
    size_t path_count;
    char **warnings; /* UTF-8 sentences, each with its count */
    size_t warning_count;
    size_t point_count; /* control points so far */
} drawing;

typedef struct {
    const char *code; /* static: malformed, invalid, too_large or unsupported_media_type */
    size_t line;      /* from 1; 0 where there is none */
    char detail[400];
} read_error;

typedef struct {
    size_t max_points;
    const char *const *layers; /* DXF: read only these; all where there are none */
    size_t layer_count;
} read_options;

/* Takes the curve, also on failure, and copies the name. False without memory. */
bool drawing_add(drawing *d, const char *name, elastica_curve *curve);
void drawing_release(drawing *d);

/* Adds each subpath of SVG path data. */
bool read_svg_path(api_bytes d, const read_options *options, drawing *into, read_error *error);

/* Which format a body is in: by its media type where that says, else by its content. */
bool sniff_source(api_bytes body, api_bytes content_type, drawing_source *source, read_error *error);

/* Reads a file of any source but JSON. */
bool read_file(drawing_source source, api_bytes body, const read_options *options, drawing *into,
               read_error *error);

/* The body as UTF-8 with no byte-order mark. *owned is what to free(): NULL where `text` points into it. */
bool decode_unicode(api_bytes body, api_bytes *text, char **owned, read_error *error);

#endif
