#include "export/dxf_frame.h"
#include "export/export.h"
#include "export/names.h"

#include <stdlib.h>

enum { MAX_LAYER_SIZE = 255, PLANAR_SPLINE = 8 };

/* An arc within this many radians of a whole turn is a circle. */
#define WHOLE_TURN_SLACK 1e-9

/* A name that DXF allows, in memory to free(). */
static char *layer_for(const char *name) {
    name = name ? name + strspn(name, " ") : "";
    size_t size = strnlen(name, MAX_LAYER_SIZE);
    while (size && ((name[size] & 0xC0) == 0x80 || name[size - 1] == ' '))
        size--;
    char *layer = size ? strndup(name, size) : strdup("0");
    for (char *c = layer; c && *c; c++)
        if ((unsigned char)*c < ' ' || strchr("<>/\\\":;?*|,=`^", *c))
            *c = '_';
    return layer;
}

static double degrees(double angle) {
    double turns = angle / (2 * M_PI);
    return 360 * (turns - floor(turns));
}

static void begin_circle(dxf_file *f, const char *type, const char *layer, const elastica_piece *piece) {
    elastica_state m = piece->middle;
    dxf_begin_entity(f, type, layer, "AcDbCircle");
    dxf_point(
        f, 10,
        (elastica_point){m.point.x - sin(m.angle) / m.curvature, m.point.y + cos(m.angle) / m.curvature});
    dxf_number(f, 40, 1 / fabs(m.curvature));
}

/* An ARC runs anticlockwise, and through less than a whole turn. */
static void write_arc(dxf_file *f, const char *layer, const elastica_piece *piece, bool is_whole_path) {
    double turn = fabs(piece->middle.curvature) * piece->length;
    if (is_whole_path && fabs(turn - 2 * M_PI) < WHOLE_TURN_SLACK) {
        begin_circle(f, "CIRCLE", layer, piece);
        return;
    }
    double first = piece->middle.angle - copysign(M_PI / 2, piece->middle.curvature) - turn / 2;
    size_t parts = (size_t)ceil(turn / (1.99 * M_PI));
    for (size_t i = 0; i < parts; i++) {
        begin_circle(f, "ARC", layer, piece);
        dxf_text(f, 100, "AcDbArc");
        dxf_number(f, 50, degrees(first + turn * (double)i / (double)parts));
        dxf_number(f, 51, degrees(first + turn * (double)(i + 1) / (double)parts));
    }
}

/* Cubics end to end are a B-spline whose inner knots are triple. */
static void write_spline(dxf_file *f, const char *layer, const elastica_point *points, size_t cubics) {
    dxf_begin_entity(f, "SPLINE", layer, "AcDbSpline");
    dxf_number(f, 210, 0);
    dxf_number(f, 220, 0);
    dxf_number(f, 230, 1);
    dxf_number(f, 70, PLANAR_SPLINE);
    dxf_number(f, 71, 3);
    dxf_number(f, 72, (double)(3 * cubics + 5));
    dxf_number(f, 73, (double)(3 * cubics + 1));
    dxf_number(f, 74, 0);
    for (size_t knot = 0; knot <= cubics; knot++)
        for (int repeats = knot == 0 || knot == cubics ? 4 : 3; repeats > 0; repeats--)
            dxf_number(f, 40, (double)knot);
    for (size_t i = 0; i <= 3 * cubics; i++)
        dxf_point(f, 10, points[i]);
}

static bool write_path(writer *w, dxf_file *f, placement place, const char *layer,
                       const elastica_result *result) {
    for (size_t i = 0; i < piece_count(result); i++) {
        elastica_piece piece = place_piece(place, result, i);
        if (piece.kind == ELASTICA_LINE) {
            dxf_begin_entity(f, "LINE", layer, "AcDbLine");
            dxf_point(f, 10, piece.start.point);
            dxf_point(f, 11, piece.end.point);
        } else if (is_sound_arc(&piece)) {
            write_arc(f, layer, &piece, piece_count(result) == 1);
        } else {
            size_t cubics = writer_cubics(w, &piece);
            if (!cubics)
                return false;
            write_spline(f, layer, w->cubics, cubics);
        }
    }
    return true;
}

/* Each path's layer, and room for as many again. */
static bool write_file(writer *w, const fitted_drawing *fit, const char **layers) {
    size_t count = fit->drawing.path_count, distinct = 0;
    bool *first = first_uses(layers, count, strcasecmp);
    if (!first)
        return refuse_for_memory(w->problem);
    for (size_t i = 0; i < count; i++)
        if (first[i] && strcmp(layers[i], "0") != 0)
            layers[count + distinct++] = layers[i];
    free(first);

    placement place = placement_for(&fit->drawing, false);
    box extent = placed_box(place, fit);
    dxf_file f;
    dxf_begin(&f, &w->out, layers + count, distinct, extent);
    for (size_t i = 0; i < count; i++)
        if (!write_path(w, &f, place, layers[i], fit->results[i]))
            return false;
    dxf_end(&f, &fit->drawing, extent);
    return true;
}

bool export_dxf(writer *w, const fitted_drawing *fit) {
    size_t count = fit->drawing.path_count, named = 0;
    char **layers = malloc(2 * count * sizeof *layers);
    while (layers && named < count && (layers[named] = layer_for(fit->drawing.paths[named].name)))
        named++;
    bool ok =
        layers && named == count ? write_file(w, fit, (const char **)layers) : refuse_for_memory(w->problem);
    while (named)
        free(layers[--named]);
    free((void *)layers);
    return ok;
}
