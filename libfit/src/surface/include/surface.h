/* What the api layer needs of surfaces beyond the public header. It is no part of the installed library. */
#ifndef FIT_SURFACE_H
#define FIT_SURFACE_H

#include <elastica/elastica.h>

typedef elastica_point3 surface_point;

/* Index 0 of each pair is u, and index 1 is v. Point (i, j) is points[i · count[1] + j]. */
typedef struct {
    size_t count[2];
    const surface_point *points;
    bool grid; /* the surface runs through the points, and the fields below are not read */
    size_t degree[2];
    const double *knots[2]; /* NULL (clamped and uniform), or count + degree + 1 values */
    const double *weights;  /* NULL, or one for each point */
} surface_design;

typedef enum { SURFACE_ANY_WAY, SURFACE_ALONG_U, SURFACE_ALONG_V, SURFACE_ALONG_NORMAL } surface_way;

/* Where the blade travels. */
typedef struct {
    surface_way way;
    surface_point normal; /* of parallel planes, for SURFACE_ALONG_NORMAL; of any length but 0 */
} surface_direction;

typedef struct {
    surface_direction direction;
    double crease_angle_deg; /* the most by which two strips may meet at an angle */
    double max_step;         /* the most that a blade moves between sections; 0 for no limit */
} surface_options;

typedef elastica_plane surface_plane;

/* Every strip has a piece in every plane. */
typedef struct {
    size_t strip_count, section_count;
    surface_direction direction;
    double max_deviation, max_crease_deg;
    surface_plane *planes;
    elastica_piece *pieces; /* strip after strip */
} surface_result;

typedef struct {
    elastica_error error;
    bool located;
    surface_point location;
} surface_error;

/* NULL on failure. */
elastica_surface *surface_of_design(const surface_design *design, elastica_error *error);

/* As elastica_fit_surface(), for a grid or a NURBS patch. Unless the status is ELASTICA_OK, the result is the
 * best attempt, or has no strips. Release it either way. */
elastica_status surface_fit(const elastica_surface *surface, const elastica_options *options,
                            const surface_options *sweep_options, surface_result *result,
                            surface_error *error);

void surface_result_release(surface_result *result);

/* `lines` rows of as many points of a grid or a patch, for drawing it, in memory to free(). NULL without
 * memory.
 */
surface_point *surface_sample(const elastica_surface *surface, size_t lines);

/* The blade of a block's sweep, a share of the way from the section at `index` to the next. */
void sweep_between(const elastica_sweep *swept, size_t index, double share, double stiffness,
                   elastica_plane *plane_between, elastica_piece *piece);

static inline const elastica_piece *surface_piece(const surface_result *result, size_t strip,
                                                  size_t section) {
    return &result->pieces[strip * result->section_count + section];
}

static inline elastica_section surface_section(const surface_result *result, size_t strip, size_t section) {
    return (elastica_section){result->planes[section], surface_piece(result, strip, section)};
}

/* A vector of a plane, in space. */
static inline surface_point surface_vector(const surface_plane *p, elastica_point v) {
    return (surface_point){v.x * p->x_axis.x + v.y * p->y_axis.x, v.x * p->x_axis.y + v.y * p->y_axis.y,
                           v.x * p->x_axis.z + v.y * p->y_axis.z};
}

/* A point of a plane, in space. */
static inline surface_point surface_place(const surface_plane *p, elastica_point at) {
    const surface_point v = surface_vector(p, at);
    return (surface_point){p->origin.x + v.x, p->origin.y + v.y, p->origin.z + v.z};
}

static inline surface_point surface_normal(const surface_plane *p) {
    const surface_point a = p->x_axis;
    const surface_point b = p->y_axis;
    return (surface_point){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

#endif
