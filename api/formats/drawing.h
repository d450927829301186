/* What every reader makes of its input: flat paths with their names, layers, colours and planes, and
 * warnings of what it left out or mended. */
#ifndef API_DRAWING_H
#define API_DRAWING_H

#include "api_types.h"
#include "formats/colour.h"
#include "formats/common/read_error.h"
#include "formats/units.h"
#include "surface.h"

#include <elastica/elastica.h>

/* How far reading took a path from the file as drawn. */
typedef struct {
    double in_plane; /* by healing */
    double across;   /* by laying it flat */
} path_drift;

typedef struct {
    const char *name;  /* UTF-8: an SVG id or a DXF layer; NULL for none */
    const char *layer; /* UTF-8; NULL for none */
    pen_colour colour;
    pen_colour layer_colour;
    surface_plane plane; /* in which the curve's x and y are measured */
    path_drift drift;
    elastica_curve *curve;
} drawing_path;

/* A place where healing closed a gap, or left one open. */
typedef struct {
    elastica_point point;
    bool healed;
} drawing_mark;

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
    drawing_mark *marks;
    size_t mark_count;
    size_t point_count; /* control points so far */
} flat_drawing;

/* Zero is each field's default, but for the limits. Lengths are in the drawing's unit as it is read. */
typedef struct {
    size_t max_points;
    size_t max_unpacked_bytes; /* of a gzip file */
    const char *const *layers; /* read only these; all where there are none */
    size_t layer_count;
    length_unit units; /* overrides the file's own */
    double tolerance;  /* of the fit that will follow */
    bool heal_given;
    double heal; /* the widest gap to close */
} read_options;

/* Adds a path with the plane z = 0 and no layer or colour. Takes the curve, also on failure, and copies the
 * name. False without memory. */
bool drawing_add(flat_drawing *into, const char *name, elastica_curve *curve);

/* The same for a whole path. */
bool drawing_add_path(flat_drawing *into, drawing_path path);

/* Adds a sentence to the warnings. False without memory. */
bool drawing_warn(flat_drawing *into, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Keeps the first thousand marks. False without memory. */
bool drawing_mark_at(flat_drawing *into, drawing_mark mark);

void drawing_release(flat_drawing *drawing);

/* The tolerance to fit a path's curve to, so that the fit is within `tolerance` of the file as drawn. */
double path_tolerance(const drawing_path *path, double tolerance);

/* The deviation from the file as drawn of a fit that is `deviation` from the path's curve. */
double path_deviation(const drawing_path *path, double deviation);

/* Adds each subpath of SVG path data. */
bool read_svg_path(api_bytes bytes, const read_options *options, flat_drawing *into, read_error *error);

/* Which format a body is in: by its media type where that says, else by its content. */
bool sniff_source(api_bytes body, api_bytes content_type, drawing_source *source, read_error *error);

/* Reads a file of any source but JSON. */
bool read_file(drawing_source source, api_bytes body, const read_options *options, flat_drawing *into,
               read_error *error);

#endif
