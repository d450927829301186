/* Fit Euler elasticae to plane curves and to surfaces, and plan how a hot blade cuts them.
 *
 * Lengths are in the input's unit, and angles in radians unless a name ends in _deg. Every function may be
 * called from several threads at once, and none prints or exits. `error` may always be NULL. */
#ifndef ELASTICA_ELASTICA_H
#define ELASTICA_ELASTICA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct {
    double x, y;
} elastica_point;

/* ---- Errors ---- */

typedef enum {
    ELASTICA_OK,
    ELASTICA_INVALID,
    ELASTICA_TOLERANCE_NOT_MET, /* this and the next two come with the best attempt, where there is one */
    ELASTICA_LIMITS_NOT_MET,
    ELASTICA_NOT_CONVERGED,
    ELASTICA_TIMEOUT,
    ELASTICA_TOO_LARGE,
    ELASTICA_NO_MEMORY
} elastica_status;

typedef struct {
    elastica_status status;
    char field[60];    /* the argument or option at fault, as "knots/3" or "limits/stable"; else empty */
    char message[320]; /* the cause, and what to change */
} elastica_error;

const char *elastica_status_message(elastica_status status);

/* ---- Input: one connected path. A constructor copies its arguments, and returns NULL on failure. ---- */

typedef struct elastica_curve elastica_curve;

/* One Bézier segment of 2 to 32 control points. */
elastica_curve *elastica_curve_bezier(const elastica_point *points, size_t count, elastica_error *error);

/* Straight chords, as drawn. */
elastica_curve *elastica_curve_polyline(const elastica_point *points, size_t count, bool closed,
                                        elastica_error *error);

/* A smooth curve through samples, broken at corners. */
elastica_curve *elastica_curve_points(const elastica_point *points, size_t count, bool closed,
                                      elastica_error *error);

/* `knots` is NULL (clamped and uniform) or holds count + degree + 1 values; `weights` is NULL or holds
 * `count`. The curve is closed if it ends where it starts. */
elastica_curve *elastica_curve_nurbs(int degree, const elastica_point *points, size_t count,
                                     const double *knots, const double *weights, elastica_error *error);

/* Bézier segments end to end. Segment i takes degrees[i] more points after the one where the last ended, so
 * `points` holds 1 + Σ degrees. `weights` is NULL or holds as many. `closed` adds a chord over any gap. */
elastica_curve *elastica_curve_segments(const int *degrees, size_t segment_count,
                                        const elastica_point *points, const double *weights, bool closed,
                                        elastica_error *error);

bool elastica_curve_closed(const elastica_curve *curve);
void elastica_curve_free(elastica_curve *curve);

/* ---- Options ---- */

typedef enum { ELASTICA_ENDS_FREE, ELASTICA_ENDS_POINTS, ELASTICA_ENDS_TANGENTS } elastica_ends;
typedef enum { ELASTICA_NORM_L2, ELASTICA_NORM_H1, ELASTICA_NORM_H2 } elastica_norm;
typedef enum { ELASTICA_METHOD_IPOPT, ELASTICA_METHOD_FAST, ELASTICA_METHOD_REFERENCE } elastica_method;
typedef enum {
    ELASTICA_JOINT_NONE,
    ELASTICA_JOINT_CORNER,
    ELASTICA_JOINT_G1,
    ELASTICA_JOINT_G2
} elastica_joint;

/* What each piece must obey. Zero or false means no limit. */
typedef struct {
    double min_length, max_length;
    double max_curvature; /* 1 / length */
    bool no_inflection;
    bool stable; /* when clamped at both ends */
} elastica_limits;

typedef struct {
    double length;    /* each piece is extended along its elastica to this; 0 for no blade */
    double stiffness; /* EI, force · length²; 0 leaves out forces and moments */
} elastica_blade;

/* Start from elastica_default_options(). Later releases add fields at the end only. */
typedef struct {
    size_t size; /* of this struct as the caller compiled it */
    elastica_ends ends;
    elastica_norm norm;
    elastica_method method;
    elastica_joint continuity; /* G1 or G2, at every joint that is no corner */
    double tolerance;          /* split into the fewest pieces that stay this close; 0 for none */
    size_t pieces;             /* this many pieces; 0 for one, or as `tolerance` needs */
    double corner_angle_deg;   /* a sharper turn stays a corner */
    elastica_limits limits;
    elastica_blade blade;
    size_t max_pieces; /* needing more is ELASTICA_TOO_LARGE */
    double timeout_ms; /* 0 for none */
} elastica_options;

static inline elastica_options elastica_default_options(void) {
    elastica_options options = {sizeof options,
                                ELASTICA_ENDS_POINTS,
                                ELASTICA_NORM_L2,
                                ELASTICA_METHOD_IPOPT,
                                ELASTICA_JOINT_G1,
                                0,
                                0,
                                10,
                                {0, 0, 0, false, false},
                                {0, 0},
                                50000,
                                0};
    return options;
}

/* ---- Results ---- */

typedef enum { ELASTICA_LINE, ELASTICA_ARC, ELASTICA_INFLECTIONAL, ELASTICA_NON_INFLECTIONAL } elastica_kind;

/* The curve scale · R(phi) · ζ_k(s0 + ell · t) + (x0, y0) for t in [0, 1], where ζ_k is the basic elastica.
 */
typedef struct {
    double k, s0, ell, scale, phi, x0, y0;
} elastica_params;

typedef struct {
    elastica_point point;
    double angle;     /* runs on along a piece, unwrapped */
    double curvature; /* positive where the angle grows */
} elastica_state;

typedef struct {
    elastica_state state;
    elastica_point force; /* that the clamp puts on the blade; 0 without a stiffness */
    double moment;        /* likewise; positive from x towards y */
} elastica_clamp;

/* Owned by its result; pass it on by pointer, since later releases add fields at the end.
 * A number that is undefined for this piece is NaN. */
typedef struct {
    elastica_kind kind;
    elastica_params params; /* NaN for a line or an arc */
    elastica_state start, middle, end;
    double length;
    elastica_point force; /* (λ1, λ2) in θ″ = −λ1 sin θ + λ2 cos θ, 1 / length² */

    double span[2];       /* fractions of the input's length; past 1 where it crosses a closed path's start */
    elastica_joint joint; /* to the next piece */
    struct {
        double r1, r2, r3, r4_initial; /* of the published initial guess */
        double r4;                     /* root-mean-square distance, over the span's length */
        double max_deviation;          /* two-sided Hausdorff distance, never under-reported */
    } residuals;
    struct {
        const char *name; /* what ran last */
        int iterations;
        bool converged;
    } solver;

    double max_curvature;
    double bending_energy; /* ½ ∫ κ² ds */
    int inflections;
    bool stable;

    struct {
        double length; /* 0 where no blade was asked for */
        elastica_clamp clamps[2];
        double cut[2]; /* the stretch that is the piece, as lengths along the blade from the first clamp */
        double max_curvature;
        int inflections;
        bool stable;
        bool crosses_itself;

        /* How far the ends beyond `cut` reach to the left and to the right of the design, seen along it. Only
         * a fit of a curve or a surface has them. */
        double reach[2];
    } blade;
} elastica_piece;

typedef struct elastica_result elastica_result;

size_t elastica_result_count(const elastica_result *result);
const elastica_piece *elastica_result_piece(const elastica_result *result, size_t index);
double elastica_result_max_deviation(const elastica_result *result); /* NaN where nothing was fitted */
void elastica_result_free(elastica_result *result);                  /* takes NULL */

/* ---- Work. Each sets *result, to NULL where there is none; free it whatever the status. ---- */

/* `options` is NULL for the defaults. ELASTICA_OK means that every promise of the options holds. */
elastica_status elastica_fit(const elastica_curve *curve, const elastica_options *options,
                             elastica_result **result, elastica_error *error);

/* The stable shapes of a blade between two clamps, least energy first. The clamps' curvatures are not read,
 * and of the options only `blade.stiffness` and `timeout_ms` are. */
elastica_status elastica_solve(elastica_state start, elastica_state end, double length,
                               const elastica_options *options, elastica_result **result,
                               elastica_error *error);

/* One piece from its definition. Of the options only `blade` is read. */
elastica_status elastica_evaluate_params(elastica_params params, const elastica_options *options,
                                         elastica_result **result, elastica_error *error);
elastica_status elastica_evaluate_start(elastica_state start, double length, elastica_point force,
                                        const elastica_options *options, elastica_result **result,
                                        elastica_error *error);

/* ---- A batten: a strip that slides freely through fixed points, its ducks ---- */

/* Start from elastica_default_spline_options(). Later releases add fields at the end only. */
typedef struct {
    size_t size; /* of this struct as the caller compiled it */
    bool closed;
    bool clamp_start, clamp_end;   /* an end that is not clamped is free to turn */
    double start_angle, end_angle; /* of the clamps, in the direction from the first point to the last */
    double stiffness;              /* EI, force · length²; 0 leaves out forces and moments */
    double timeout_ms;             /* 0 for none */
} elastica_spline_options;

static inline elastica_spline_options elastica_default_spline_options(void) {
    elastica_spline_options options = {sizeof options, false, false, false, 0, 0, 0, 0};
    return options;
}

/* The batten at rest, as one piece from each point to the next. `options` is NULL for the defaults. Where no
 * batten stays put, the status is ELASTICA_NOT_CONVERGED, and the field "points/N" names the point after
 * which it slides out. The result is then an attempt with a kink at each duck. */
elastica_status elastica_spline(const elastica_point *points, size_t count,
                                const elastica_spline_options *options, elastica_result **result,
                                elastica_error *error);

/* What the batten puts on a duck. Both loads are 0 without a stiffness. */
typedef struct {
    elastica_state state;
    elastica_point force;
    double moment; /* positive from x towards y; 0 but at a clamped end */
} elastica_duck;

/* The duck at points[index], from a result of elastica_spline(). False where there is no such point. */
bool elastica_spline_duck(const elastica_result *result, size_t index, elastica_duck *duck);

/* ---- A piece as points and cubics ---- */

/* `count` ≥ 2 states, evenly spaced by arc length from start to end. */
void elastica_piece_sample(const elastica_piece *piece, size_t count, elastica_state *states);

/* Cubics within `accuracy` of the piece, with its end points and tangents. Returns how many there are, and
 * writes their 3n + 1 control points if n ≤ `capacity`. */
size_t elastica_piece_beziers(const elastica_piece *piece, double accuracy, elastica_point *points,
                              size_t capacity);

/* ---- Surfaces. A constructor copies its arguments, and returns NULL on failure. ---- */

typedef struct {
    double x, y, z;
} elastica_point3;

typedef struct elastica_surface elastica_surface;

/* The bicubic spline through a grid. Point (i, j) is points[i · columns + j]; u runs with i, and v with j. */
elastica_surface *elastica_surface_grid(const elastica_point3 *points, size_t rows, size_t columns,
                                        elastica_error *error);

/* One untrimmed patch, with its points laid out as a grid's. Index 0 of `degrees` and `knots` is u. `knots`,
 * or either of its arrays, is NULL (clamped and uniform); `weights` is NULL or holds one for each point. */
elastica_surface *elastica_surface_nurbs(const int degrees[2], const elastica_point3 *points, size_t rows,
                                         size_t columns, const double *const knots[2], const double *weights,
                                         elastica_error *error);

/* For elastica_cut() alone: a profile in z = 0, drawn out to z = `depth`. */
elastica_surface *elastica_surface_extrusion(const elastica_curve *profile, double depth,
                                             elastica_error *error);

/* For elastica_cut() alone: triangles, as three indices of `points` each, facing either way. The design is
 * what is seen of them from the waste side. `accuracy` is how far they may be from the shape that they stand
 * for, or 0; it counts against the tolerance. */
elastica_surface *elastica_surface_mesh(const elastica_point3 *points, size_t point_count,
                                        const uint32_t *corners, size_t triangle_count, double accuracy,
                                        elastica_error *error);

void elastica_surface_free(elastica_surface *surface);

/* ---- Sweeps: how a blade moves over a surface ---- */

/* A piece's point (x, y) is origin + x · x_axis + y · y_axis. The axes are orthonormal, and the blade travels
 * towards x_axis × y_axis. */
typedef struct {
    elastica_point3 origin, x_axis, y_axis;
} elastica_plane;

/* It runs from `origin` along its three orthonormal axes by `size`. */
typedef struct {
    elastica_point3 origin, x_axis, y_axis, z_axis;
    double size[3];
} elastica_box;

/* The blade at one moment. Owned by its plan, like a sweep; later releases add fields at the end of both. */
typedef struct {
    elastica_plane plane;
    const elastica_piece *piece;
} elastica_section;

/* One pass of one blade: a strip of a surface, or the cut through a block. */
typedef struct {
    size_t section_count;
    double max_deviation; /* of a strip: that of the whole surface */
    double max_tilt_deg;  /* NaN for a strip */
    elastica_box box;     /* the block before it is cut; its z axis points to the waste. Zero for a strip */
} elastica_sweep;

/* Owned by the caller, who frees it. A figure that does not apply is NaN. */
typedef struct {
    size_t sweep_count;
    double max_deviation, max_crease_deg;
    double max_seam_gap, max_tilt_deg; /* of blocks */
    double hidden_share;               /* of a mesh's area, which cannot be seen from the waste side */
    double covered_share;              /* of the blocks' footprints, which lies under the design */
    bool located;                      /* a failure has a place on the design, which is `location` */
    elastica_point3 location;
} elastica_plan;

const elastica_sweep *elastica_plan_sweep(const elastica_plan *plan, size_t index);
const elastica_section *elastica_sweep_section(const elastica_sweep *sweep, size_t index);
void elastica_plan_free(elastica_plan *plan); /* takes NULL */

typedef enum { ELASTICA_ANY_WAY, ELASTICA_ALONG_U, ELASTICA_ALONG_V, ELASTICA_ALONG_NORMAL } elastica_way;

/* Start from elastica_default_strip_options(). Later releases add fields at the end only. */
typedef struct {
    size_t size;
    elastica_way way;        /* where the blade travels */
    elastica_point3 normal;  /* of parallel planes, for ELASTICA_ALONG_NORMAL */
    double crease_angle_deg; /* the most by which two strips may meet at an angle */
    double max_step;         /* the most that a blade moves between sections; 0 for no limit */
} elastica_strip_options;

static inline elastica_strip_options elastica_default_strip_options(void) {
    elastica_strip_options options = {sizeof options, ELASTICA_ANY_WAY, {0, 0, 0}, 1, 0};
    return options;
}

/* Start from elastica_default_cut_options(). Later releases add fields at the end only. */
typedef struct {
    size_t size;
    const double *blade_lengths; /* the blades that the shop has; with none, `blade.length` is the one */
    size_t blade_count;
    elastica_point3 keep;    /* from the design into the foam that stays; needed */
    double max_size[3];      /* the raw block's sides, in any order; needed */
    double kerf;             /* the width that the blade melts */
    double clearance;        /* the least from a clamp to its block; below 0 for 2% of the shortest blade */
    double max_tilt_deg;     /* the most that a flat blade's width may lean out of the surface */
    double crease_angle_deg; /* the most by which two blocks may meet at an angle; 0 for no limit */
    double max_step;         /* the most that a blade moves between sections; 0 for no limit */
} elastica_cut_options;

static inline elastica_cut_options elastica_default_cut_options(void) {
    elastica_cut_options options = {sizeof options, NULL, 0, {0, 0, 0}, {0, 0, 0}, 0, -1, 90, 0, 0};
    return options;
}

/* Of `options`, both read the tolerance, which is needed, and the corner angle, limits, blade, max_pieces and
 * timeout. Each sets *plan, to NULL where there is none; free it whatever the status. After a failure its
 * sweeps are the best attempt, and must not be cut. */

/* The fewest strips found in which each section is one elastica. `strip_options` may be NULL. */
elastica_status elastica_fit_surface(const elastica_surface *surface, const elastica_options *options,
                                     const elastica_strip_options *strip_options, elastica_plan **plan,
                                     elastica_error *error);

/* The fewest rectangular blocks found, each cut in one sweep of a stable blade that spans it. */
elastica_status elastica_cut(const elastica_surface *surface, const elastica_options *options,
                             const elastica_cut_options *cut_options, elastica_plan **plan,
                             elastica_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
