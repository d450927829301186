/* The curve in which one plane of a family cuts the patch, as cubics in the plane, addressed by arc length.
 */
#ifndef FIT_SURFACE_SECTION_H
#define FIT_SURFACE_SECTION_H

#include "surface/design/family.h"

typedef struct {
    double s;
    patch_place place;
    vec point, tangent;
} section_node;

typedef struct {
    double w;
    space_plane plane;
    size_t count;
    section_node *nodes; /* two at a crease */
    double length;
    double off_plane; /* how far a flat edge that it stands for leaves the plane */
    double accuracy;  /* about how far the cubics leave the patch */
    bool ring;        /* it ends where it starts, with no corner */

    /* Optional, for a chain of one strip. With `weights`, one for each node, the nodes are the very samples
     * that are fitted. An end of the chain keeps within half the crease angle of a tangent that is not 0. */
    const double *weights;
    vec end_tangents[2];

    /* The arc lengths of its start, the family's creases and its end. Between two lies a bay. */
    int bay_count;
    double bounds[MAX_CREASES + 2];
} plane_section;

typedef struct {
    vec point, tangent;
} section_state;

/* False without memory. Release it either way. */
bool section_init(plane_section *section, const plane_family *family, double w, double corner_angle);
void section_release(plane_section *section);

/* States at ascending arc lengths. */
void section_sample(const plane_section *section, const double *s, size_t count, section_state *states);

static inline section_state section_at(const plane_section *section, double s) {
    section_state state;
    section_sample(section, &s, 1, &state);
    return state;
}

/* Roughly, for a guess. */
patch_place section_place(const plane_section *section, double s);

/* The arc length and u at a v, continuous in it; those of the nearer end where the section does not reach it.
 */
section_node section_across(const plane_section *section, double v);

#endif
