/* A family of planes that passes over a patch once, along u. Plane w, for w in [0, 1], is mixed from the two
 * key planes around it, so between two keys the planes turn about one line, or are parallel. */
#ifndef FIT_SURFACE_FAMILY_H
#define FIT_SURFACE_FAMILY_H

#include "surface/design/patch.h"

/* They size arrays: planes that a family turns through, folds that it follows, and families for one
 * direction. */
enum { MAX_KEYS = 33, MAX_CREASES = 64, MAX_FAMILIES = 4 };

/* The plane normal · x = offset. */
typedef struct {
    vec3 normal, x;
    double offset;
    double u; /* about where it crosses the patch */
} key_plane;

typedef struct {
    surface_patch patch;
    double tolerance;
    int key_count;
    key_plane keys[MAX_KEYS];

    /* For the edges u = 0 and u = 1. A flat edge lies in its key plane, near enough, and is a section. Any
     * other touches the plane at v = `tip`, and from there the sections grow. */
    struct {
        bool flat;
        double tip;
    } edges[2];
    double from, to; /* the planes that are used, which stop just short of a tip */

    int crease_count;
    double creases[MAX_CREASES]; /* lines of constant v along which the design has a corner */
} plane_family;

typedef enum { FAULT_NONE, FAULT_FOLD, FAULT_SPLIT } fault_kind;

/* Why planes do not cut a patch into one curve each. */
typedef struct {
    fault_kind kind;
    vec3 point;
} family_fault;

/* The families worth trying, or 0 and a fault. With a `normal` there is at most one, and it is parallel. */
int families_for(const surface_patch *patch, const vec3 *normal, double tolerance,
                 plane_family found[MAX_FAMILIES], family_fault *fault);

/* Finds the edges and the range of a family that has its keys. The outer keys move to a tip. */
family_fault family_settle(plane_family *family);

/* Only where every section crosses them all. */
void family_find_creases(plane_family *family, double corner_angle);

space_plane family_plane(const plane_family *family, double w);

/* The w of the plane through the point at v of an edge. */
double family_edge_height(const plane_family *family, int edge, double v);

/* Where a plane's section starts and ends in v, and whether it does so on the edge u = 0 or 1; else −1. */
typedef struct {
    double v;
    int edge;
} section_end;

void family_extent(const plane_family *family, double w, section_end ends[2]);

/* The u at which the line of that v crosses a plane, around a guess, and the state there. */
double family_crossing(const plane_family *family, const space_plane *cut, double v, double guess,
                       patch_state *state);

/* A guess for it. */
double family_u(const plane_family *family, double w);

#endif
