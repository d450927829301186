/* Lines and splines have their points in the drawing's coordinates. Circles, arcs and polylines have theirs
 * in the axes that DXF derives from their normal, which are those of the path's plane. */
#include "export/dxf/entities.h"

#include "export/biarcs.h"
#include "export/placement.h"
#include "formats/common/plane.h"

#include <stdlib.h>

enum { CLOSED_POLYLINE = 1, PLANAR_SPLINE = 8 };

/* An arc within this many radians of a whole turn is a circle. */
#define WHOLE_TURN_SLACK 1e-9

static double degrees(double angle) {
    double turns = angle / (2 * M_PI);
    return 360 * (turns - floor(turns));
}

static void begin_circle(dxf_file *file, const char *type, const dxf_pen *pen, const elastica_piece *piece) {
    elastica_state state = piece->middle;
    dxf_begin_entity(file, type, pen, "AcDbCircle");
    dxf_write_point(file, 10,
                    (surface_point){state.point.x - sin(state.angle) / state.curvature,
                                    state.point.y + cos(state.angle) / state.curvature,
                                    plane_offset(pen->plane)});
    dxf_write_number(file, 40, 1 / fabs(state.curvature));
    dxf_write_extrusion(file, pen->plane);
}

/* An ARC runs anticlockwise, and through less than a whole turn. */
static void write_arc(dxf_file *file, const dxf_pen *pen, const elastica_piece *piece, bool is_whole_path) {
    double turn = fabs(piece->middle.curvature) * piece->length;
    if (is_whole_path && fabs(turn - 2 * M_PI) < WHOLE_TURN_SLACK) {
        begin_circle(file, "CIRCLE", pen, piece);
        return;
    }
    double first = piece->middle.angle - copysign(M_PI / 2, piece->middle.curvature) - turn / 2;
    size_t parts = (size_t)ceil(turn / (1.99 * M_PI));
    for (size_t i = 0; i < parts; i++) {
        begin_circle(file, "ARC", pen, piece);
        dxf_write_text(file, 100, "AcDbArc");
        dxf_write_number(file, 50, degrees(first + turn * (double)i / (double)parts));
        dxf_write_number(file, 51, degrees(first + turn * (double)(i + 1) / (double)parts));
    }
}

/* Cubics end to end are a B-spline whose inner knots are triple. */
static void write_spline(dxf_file *file, const dxf_pen *pen, const elastica_point *points, size_t cubics) {
    dxf_begin_entity(file, "SPLINE", pen, "AcDbSpline");
    dxf_write_point(file, 210, surface_normal(pen->plane));
    dxf_write_number(file, 70, PLANAR_SPLINE);
    dxf_write_number(file, 71, 3);
    dxf_write_number(file, 72, (double)(3 * cubics + 5));
    dxf_write_number(file, 73, (double)(3 * cubics + 1));
    dxf_write_number(file, 74, 0);
    for (size_t knot = 0; knot <= cubics; knot++)
        for (int repeats = knot == 0 || knot == cubics ? 4 : 3; repeats > 0; repeats--)
            dxf_write_number(file, 40, (double)knot);
    for (size_t i = 0; i <= 3 * cubics; i++)
        dxf_write_point(file, 10, surface_place(pen->plane, points[i]));
}

bool dxf_write_pieces(answer_writer *writer, dxf_file *file, const dxf_pen *pen, const fitted_drawing *fit,
                      size_t path) {
    const size_t count = piece_count(fit->results[path]);
    for (size_t i = 0; i < count; i++) {
        const elastica_piece piece = place_piece(placement_for(&fit->drawing, false), fit, path, i);
        if (piece.kind == ELASTICA_LINE) {
            dxf_begin_entity(file, "LINE", pen, "AcDbLine");
            dxf_write_point(file, 10, surface_place(pen->plane, piece.start.point));
            dxf_write_point(file, 11, surface_place(pen->plane, piece.end.point));
        } else if (is_sound_arc(&piece)) {
            write_arc(file, pen, &piece, count == 1);
        } else {
            const size_t cubics = writer_cubics(writer, &piece);
            if (!cubics)
                return false;
            write_spline(file, pen, writer->cubics, cubics);
        }
    }
    return true;
}

/* A vertex's bulge is tan(turn / 4) of the arc to the next. */
static void write_vertex(dxf_file *file, const dxf_pen *pen, tangent_arc arc) {
    dxf_begin_entity(file, "VERTEX", pen, NULL);
    dxf_write_point(file, 10, (surface_point){arc.start.x, arc.start.y, plane_offset(pen->plane)});
    if (arc.turn != 0)
        dxf_write_number(file, 42, tan(arc.turn / 4));
}

bool dxf_write_polyline(answer_writer *writer, dxf_file *file, const dxf_pen *pen, const fitted_drawing *fit,
                        size_t path) {
    const bool closed = elastica_curve_closed(fit->drawing.paths[path].curve);
    dxf_begin_entity(file, "POLYLINE", pen, NULL);
    dxf_write_groups(file, "66 1");
    dxf_write_point(file, 10, (surface_point){0, 0, plane_offset(pen->plane)});
    dxf_write_number(file, 70, closed ? CLOSED_POLYLINE : 0);
    dxf_write_extrusion(file, pen->plane);

    elastica_point end = {0, 0};
    for (size_t i = 0; i < piece_count(fit->results[path]); i++) {
        const elastica_piece piece = place_piece(placement_for(&fit->drawing, false), fit, path, i);
        tangent_arc *arcs;
        const size_t count = piece_arcs(writer, &piece, &arcs);
        for (size_t k = 0; k < count; k++)
            write_vertex(file, pen, arcs[k]);
        free(arcs);
        if (!count)
            return false;
        end = piece.end.point;
    }
    if (!closed)
        write_vertex(file, pen, (tangent_arc){end, 0});
    dxf_begin_entity(file, "SEQEND", pen, NULL);
    return true;
}
