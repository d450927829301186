/* The steps of elasticad-cad: load a file as a shape, mesh its faces, and subdivide each until it is close.
 */
#ifndef API_FORMATS_MODEL_CAD_MESHER_H
#define API_FORMATS_MODEL_CAD_MESHER_H

#include "protocol.h"

#include <TopoDS_Face.hxx>
#include <array>
#include <gp_XYZ.hxx>
#include <vector>

/* A face's border is seldom subdivided, so it is meshed to this share of the deflection. */
constexpr double BORDER_SHARE = 0.5;

/* Thrown to end with an outcome other than CAD_MESHED. */
struct refusal {
    cad_outcome outcome;
    gp_XYZ place = {};
};

struct loaded_shape {
    TopoDS_Shape shape;   /* in millimetres, if the file's unit is right */
    double file_unit = 1; /* in millimetres */
};

using triangle = std::array<uint32_t, 3>;

struct triangle_mesh {
    std::vector<gp_XYZ> points;
    std::vector<triangle> triangles;
    double error = 0;      /* the furthest that it is from the faces */
    double widest_gap = 0; /* between one of the file's edges and its face */
};

struct mesh_options {
    double deflection; /* the error to aim at */
    size_t max_triangles;
};

/* Each also fills in the summary's counts of what is damaged or in other files. */
loaded_shape load_step(const char *path, cad_summary &summary);
loaded_shape load_iges(const char *path, cad_summary &summary);

triangle_mesh mesh_shape(const TopoDS_Shape &shape, const mesh_options &options);

/* The triangles that OpenCASCADE gave a face, split wherever they stray from it. */
triangle_mesh subdivide_face(const TopoDS_Face &face, const mesh_options &options);

#endif
