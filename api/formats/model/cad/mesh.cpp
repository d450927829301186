/* A shape as triangles. OpenCASCADE divides the edges, which neighbouring faces then share, and fills each
 * face. It often misses the deflection that it is given, so the error is measured here, and the faces are
 * subdivided. */
#include "mesher.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <algorithm>

namespace {

/* A face that stays this many deflections off would take half of the tolerance. */
constexpr double MOST_DEFLECTIONS = 5;

void triangulate(const TopoDS_Shape &shape, double deflection) {
    IMeshTools_Parameters parameters;
    parameters.Deflection = std::max(BORDER_SHARE * deflection, 10 * Precision::Confusion());
    parameters.DeflectionInterior = std::max(deflection, parameters.Deflection);
    parameters.ControlSurfaceDeflection = false; /* slower than our own subdivision, and no promise */
    const BRepMesh_IncrementalMesh mesher(shape, parameters);
}

bool has_triangles(const TopoDS_Face &face) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) &triangles = BRep_Tool::Triangulation(face, location);
    return !triangles.IsNull() && triangles->NbTriangles() > 0 && triangles->HasUVNodes();
}

double distance_to_chord(const gp_XYZ &point, const gp_XYZ &start, const gp_XYZ &end) {
    const gp_XYZ chord = end - start;
    const double share = chord.SquareModulus() > 0 ? (point - start).Dot(chord) / chord.SquareModulus() : 0;
    return (point - start - chord * std::clamp(share, 0.0, 1.0)).Modulus();
}

/* How far the edges that trim a face bow away from their chords. */
double border_error(const TopoDS_Face &face) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) &triangles = BRep_Tool::Triangulation(face, location);
    double error = 0;
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
        const TopoDS_Edge &edge = TopoDS::Edge(edges.Current());
        const auto &polygon = BRep_Tool::PolygonOnTriangulation(edge, triangles, location);
        if (polygon.IsNull() || !polygon->HasParameters() || BRep_Tool::Degenerated(edge))
            continue;
        const BRepAdaptor_Curve curve(edge);
        for (int i = 1; i < polygon->NbNodes(); i++) {
            const double first = polygon->Parameter(i), last = polygon->Parameter(i + 1);
            const gp_XYZ start = curve.Value(first).XYZ(), end = curve.Value(last).XYZ();
            for (const double share : {0.25, 0.5, 0.75})
                error = std::max(
                    error, distance_to_chord(curve.Value(first + share * (last - first)).XYZ(), start, end));
        }
    }
    return error;
}

/* A sliver that is on average narrower than the deflection leaves no more than a crack. */
bool is_negligible(const TopoDS_Face &face, double deflection) {
    GProp_GProps area, border;
    BRepGProp::SurfaceProperties(face, area);
    BRepGProp::LinearProperties(face, border);
    return 2 * std::abs(area.Mass()) <= deflection * border.Mass();
}

refusal bad_face(const TopoDS_Face &face) {
    Bnd_Box box;
    BRepBndLib::Add(face, box);
    return {CAD_BAD_FACE, box.IsVoid() ? gp_XYZ() : (box.CornerMin().XYZ() + box.CornerMax().XYZ()) / 2};
}

/* A face whose border crosses itself when it is coarse, or strays from its curves, may do neither when it is
 * finer. Its neighbours then no longer share its points, which leaves cracks within the error. */
triangle_mesh mesh_face(const TopoDS_Face &face, const mesh_options &options) {
    enum { RETRIES = 2, FINER = 4 };
    double deflection = options.deflection;
    for (int i = 0; i < RETRIES && !(has_triangles(face) && border_error(face) <= options.deflection); i++) {
        deflection /= FINER;
        BRepTools::Clean(face);
        triangulate(face, deflection);
    }
    if (!has_triangles(face)) {
        if (is_negligible(face, options.deflection))
            return {};
        throw bad_face(face);
    }
    triangle_mesh mesh = subdivide_face(face, options);
    mesh.error = std::max(mesh.error, border_error(face));
    if (!(mesh.error <= MOST_DEFLECTIONS * options.deflection))
        throw bad_face(face);
    return mesh;
}

void append(triangle_mesh &whole, const triangle_mesh &part) {
    const auto offset = static_cast<uint32_t>(whole.points.size());
    whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
    for (const triangle &corners : part.triangles)
        whole.triangles.push_back({corners[0] + offset, corners[1] + offset, corners[2] + offset});
    whole.error = std::max(whole.error, part.error);
    whole.widest_gap = std::max(whole.widest_gap, part.widest_gap);
}

} // namespace

triangle_mesh mesh_shape(const TopoDS_Shape &shape, const mesh_options &options) {
    triangle_mesh whole;
    if (shape.IsNull())
        return whole;
    triangulate(shape, options.deflection);
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
        const mesh_options left = {options.deflection, options.max_triangles - whole.triangles.size()};
        append(whole, mesh_face(TopoDS::Face(faces.Current()), left));
    }
    return whole;
}
