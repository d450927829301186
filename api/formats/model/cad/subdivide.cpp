/* Measures a face's triangles against its surface, and splits those that stray. A side is halved for the
 * triangles on both hands of it, so no crack opens within a face. */
#include "mesher.h"

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <TColStd_Array1OfReal.hxx>
#include <algorithm>
#include <unordered_map>
#include <utility>

namespace {

/* Where the error is a quadratic, it is at most this many times as large inside a triangle as on its sides.
 */
constexpr double INSIDE_OVER_SIDE = 4.0 / 3;

/* Two splits halve a triangle and quarter its error, so this many are reached only where a surface is torn.
 */
constexpr int MAX_DEPTH = 40;

/* Ordinary faces need fewer splits than this. */
constexpr int STUBBORN_DEPTH = 16;

constexpr uint32_t UNSPLIT = UINT32_MAX;

struct node {
    gp_XY uv;
    gp_XYZ point;
};

node blend(const node &first, const node &second, double share) {
    return {first.uv + (second.uv - first.uv) * share, first.point + (second.point - first.point) * share};
}

uint64_t side_key(uint32_t first, uint32_t second) {
    return uint64_t{std::min(first, second)} << 32 | std::max(first, second);
}

/* Two parameters in each span between knots. A bump cannot hide between them, as it can in a large triangle.
 */
std::vector<double> probes_along(const BRepAdaptor_Surface &surface, bool along_u) {
    const int spans = along_u ? surface.NbUIntervals(GeomAbs_CN) : surface.NbVIntervals(GeomAbs_CN);
    TColStd_Array1OfReal knots(1, spans + 1);
    if (along_u)
        surface.UIntervals(knots, GeomAbs_CN);
    else
        surface.VIntervals(knots, GeomAbs_CN);
    std::vector<double> probes;
    for (int i = 1; i <= spans; i++)
        probes.insert(probes.end(), {(knots(i) + knots(i + 1)) / 2, knots(i + 1)});
    return probes;
}

class face_subdivider {
  public:
    face_subdivider(const TopoDS_Face &face, const mesh_options &wanted)
        : surface(face), options(wanted), u_probes(probes_along(surface, true)),
          v_probes(probes_along(surface, false)) {}

    triangle_mesh subdivide(const Poly_Triangulation &given, const gp_Trsf &placement);

  private:
    double stray(const node &sample) const;
    uint32_t add_node(const gp_XY &uv);
    uint32_t middle_of(uint32_t first, uint32_t second, bool forced);
    double side_error(uint32_t first, uint32_t second) const;
    double inner_error(const triangle &corners) const;
    int longest_side(const triangle &corners, bool with_middle);
    void close_cracks();
    void split(triangle corners, int depth);
    void keep(const triangle &corners);
    void fix_border(const std::vector<triangle> &triangles);

    BRepAdaptor_Surface surface;
    mesh_options options;
    std::vector<double> u_probes, v_probes;
    std::vector<node> nodes;
    std::unordered_map<uint64_t, uint32_t> middles; /* of each side that has been judged */
    triangle_mesh mesh;
};

/* The distance to the surface, by Gauss-Newton steps towards the foot. It is never less than the true
 * distance, and is not sought closely once it is below the error so far. */
double face_subdivider::stray(const node &sample) const {
    enum { STEPS = 8 };
    const double enough = std::min(mesh.error, options.deflection) / INSIDE_OVER_SIDE;
    gp_XY uv = sample.uv;
    double least = INFINITY;
    for (int i = 0; i < STEPS; i++) {
        gp_Pnt foot;
        gp_Vec du, dv;
        surface.D1(uv.X(), uv.Y(), foot, du, dv);
        const gp_Vec miss(sample.point - foot.XYZ());
        const bool settled = miss.Magnitude() > 0.99 * least;
        least = std::min(least, miss.Magnitude());
        const double uu = du.Dot(du), mixed = du.Dot(dv), vv = dv.Dot(dv),
                     determinant = uu * vv - mixed * mixed;
        if (least <= enough || settled || !(determinant > 0))
            break;
        uv += gp_XY(vv * miss.Dot(du) - mixed * miss.Dot(dv), uu * miss.Dot(dv) - mixed * miss.Dot(du)) /
              determinant;
        uv.SetCoord(std::max(surface.FirstUParameter(), std::min(uv.X(), surface.LastUParameter())),
                    std::max(surface.FirstVParameter(), std::min(uv.Y(), surface.LastVParameter())));
    }
    return least;
}

uint32_t face_subdivider::add_node(const gp_XY &uv) {
    nodes.push_back({uv, surface.Value(uv.X(), uv.Y()).XYZ()});
    return static_cast<uint32_t>(nodes.size() - 1);
}

/* The node that halves a side, which is made if the side strays or `forced` is set. Otherwise UNSPLIT. */
uint32_t face_subdivider::middle_of(uint32_t first, uint32_t second, bool forced) {
    const auto [known, is_new] = middles.try_emplace(side_key(first, second), UNSPLIT);
    const double error = is_new ? side_error(first, second) : 0;
    if (known->second == UNSPLIT && (forced || error > options.deflection))
        known->second = add_node((nodes[first].uv + nodes[second].uv) / 2);
    else
        mesh.error = std::max(mesh.error, error);
    return known->second;
}

double face_subdivider::side_error(uint32_t first, uint32_t second) const {
    double error = 0;
    for (const double share : {0.5, 0.25, 0.75})
        error = std::max(error, INSIDE_OVER_SIDE * stray(blend(nodes[first], nodes[second], share)));
    return error;
}

/* The largest error at the centre and at the probes that the triangle holds. */
double face_subdivider::inner_error(const triangle &corners) const {
    const node &a = nodes[corners[0]], &b = nodes[corners[1]], &c = nodes[corners[2]];
    double error = stray(blend(blend(a, b, 0.5), c, 1.0 / 3));

    const double area = (b.uv - a.uv).Crossed(c.uv - a.uv);
    const auto [u_least, u_most] = std::minmax({a.uv.X(), b.uv.X(), c.uv.X()});
    const auto [v_least, v_most] = std::minmax({a.uv.Y(), b.uv.Y(), c.uv.Y()});
    const auto first_v = std::lower_bound(v_probes.begin(), v_probes.end(), v_least);
    for (auto u = std::lower_bound(u_probes.begin(), u_probes.end(), u_least);
         u != u_probes.end() && *u <= u_most; ++u) {
        for (auto v = first_v; v != v_probes.end() && *v <= v_most; ++v) {
            const gp_XY offset = gp_XY(*u, *v) - a.uv;
            const double of_b = offset.Crossed(c.uv - a.uv) / area,
                         of_c = (b.uv - a.uv).Crossed(offset) / area;
            if (of_b >= 0 && of_c >= 0 && of_b + of_c <= 1 && of_c < 1)
                error = std::max(error, stray(blend(blend(a, b, of_b / (1 - of_c)), c, of_c)));
        }
    }
    return error;
}

void face_subdivider::keep(const triangle &corners) {
    if (mesh.triangles.size() == options.max_triangles)
        throw refusal{CAD_TOO_MANY_TRIANGLES};
    mesh.triangles.push_back(corners);
}

/* The corner at which the longest side starts: of all sides, or of those that have a middle. −1 for none. */
int face_subdivider::longest_side(const triangle &corners, bool with_middle) {
    int chosen = -1;
    double longest = -1;
    for (int i = 0; i < 3; i++) {
        const uint32_t first = corners[i], second = corners[(i + 1) % 3];
        const double length = (nodes[first].point - nodes[second].point).SquareModulus();
        if ((!with_middle || middle_of(first, second, false) != UNSPLIT) && length > longest) {
            chosen = i;
            longest = length;
        }
    }
    return chosen;
}

/* Halving only the sides that stray keeps triangles long where the surface is straight. But it can go on for
 * ever beside a side that passes, so a stubborn triangle has its longest side halved, which must make it
 * small. */
void face_subdivider::split(triangle corners, int depth) {
    const int straying = depth < MAX_DEPTH ? longest_side(corners, true) : -1;
    if (straying < 0) {
        double error = inner_error(corners);
        for (int i = 0; i < 3 && depth == MAX_DEPTH; i++)
            error = std::max(error, side_error(corners[i], corners[(i + 1) % 3]));
        if (error <= options.deflection || depth == MAX_DEPTH) {
            mesh.error = std::max(mesh.error, error);
            keep(corners);
            return;
        }
    }
    const int side = straying >= 0 && depth < STUBBORN_DEPTH ? straying : longest_side(corners, false);
    std::rotate(corners.begin(), corners.begin() + std::max(side, 0), corners.end());
    const uint32_t middle = middle_of(corners[0], corners[1], true);
    split({corners[0], middle, corners[2]}, depth + 1);
    split({middle, corners[1], corners[2]}, depth + 1);
}

/* A side may have been halved after the triangle on its other hand was kept. */
void face_subdivider::close_cracks() {
    enum { ROUNDS = 4 };
    for (int round = 0; round < ROUNDS; round++) {
        const std::vector<triangle> kept = std::exchange(mesh.triangles, {});
        for (const triangle &corners : kept) {
            if (longest_side(corners, true) < 0)
                keep(corners);
            else
                split(corners, 0);
        }
        if (mesh.triangles.size() == kept.size())
            return;
    }
}

/* A side that only one triangle has is on the border. A neighbouring face shares it, so it is left whole if
 * it can be. */
void face_subdivider::fix_border(const std::vector<triangle> &triangles) {
    for (const triangle &corners : triangles)
        for (int i = 0; i < 3; i++)
            if (const uint64_t key = side_key(corners[i], corners[(i + 1) % 3]); !middles.erase(key))
                middles[key] = UNSPLIT;
}

triangle_mesh face_subdivider::subdivide(const Poly_Triangulation &given, const gp_Trsf &placement) {
    for (int i = 1; i <= given.NbNodes(); i++)
        add_node(given.UVNode(i).XY());
    std::vector<triangle> triangles;
    for (int i = 1; i <= given.NbTriangles(); i++) {
        const Poly_Triangle &corners = given.Triangle(i);
        triangles.push_back({uint32_t(corners(1) - 1), uint32_t(corners(2) - 1), uint32_t(corners(3) - 1)});
    }
    fix_border(triangles);
    for (const triangle &corners : triangles)
        split(corners, 0);
    close_cracks();

    /* The border's nodes go back onto the file's edges, which may miss the surface, so that the faces meet.
     */
    for (const node &each : nodes)
        mesh.points.push_back(each.point);
    for (int i = 0; i < given.NbNodes(); i++) {
        mesh.points[i] = given.Node(i + 1).Transformed(placement).XYZ();
        mesh.widest_gap = std::max(mesh.widest_gap, stray({nodes[i].uv, mesh.points[i]}));
    }
    return std::move(mesh);
}

} // namespace

triangle_mesh subdivide_face(const TopoDS_Face &face, const mesh_options &options) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) &given = BRep_Tool::Triangulation(face, location);
    return face_subdivider(face, options).subdivide(*given, location.Transformation());
}
