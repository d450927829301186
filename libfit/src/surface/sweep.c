#include "surface/sweep.h"

#include <stdlib.h>
#include <string.h>

bool sweep_init(strip_sweep *sweep, const plane_family *family, const sweep_brief *brief, int strips,
                double crease) {
    *sweep = (strip_sweep){.family = family,
                           .layout = {.strips = strips,
                                      .plan = calloc(strips + 1, sizeof(seam_plan)),
                                      .limits = brief->limits,
                                      .crease = crease,
                                      .tolerance = brief->tolerance,
                                      .level = brief->tolerance}};
    sweep->solver = chain_solver_new(strips, family->patch.axis[V].mark_count);
    return sweep->layout.plan && sweep->solver;
}

station *sweep_insert(strip_sweep *sweep, size_t index) {
    if (sweep->count == sweep->capacity) {
        station **more = realloc((void *)sweep->stations, (2 * sweep->capacity + 32) * sizeof(station *));
        if (!more)
            return NULL;
        sweep->stations = more;
        sweep->capacity = 2 * sweep->capacity + 32;
    }
    station *added = calloc(1, station_size(sweep->layout.strips));
    if (!added)
        return NULL;
    memmove((void *)(sweep->stations + index + 1), (void *)(sweep->stations + index),
            (sweep->count++ - index) * sizeof(station *));
    return sweep->stations[index] = added;
}

void sweep_release(strip_sweep *sweep) {
    for (size_t i = 0; i < sweep->count; i++) {
        if (!sweep->stations[i]->probe)
            section_release(&sweep->stations[i]->section);
        free(sweep->stations[i]);
    }
    free((void *)sweep->stations);
    free(sweep->layout.plan);
    chain_solver_free(sweep->solver);
    *sweep = (strip_sweep){0};
}

void seams_mix(const chain_seam *a, const chain_seam *b, double share, int strips, chain_seam *mixed) {
    for (int k = 0; k < strips; k++) {
        const piece_shape blade =
            shapes_mix(shape_extended(a[k].shape, a[k].ratio), shape_extended(b[k].shape, b[k].ratio), share);
        const double part = MIX(1 / a[k].ratio, 1 / b[k].ratio, share);
        mixed[k] = (chain_seam){.slide = MIX(a[k].slide, b[k].slide, share),
                                .offset = MIX(a[k].offset, b[k].offset, share),
                                .shape = shape_extended(blade, part),
                                .ratio = 1 / part};
    }
    mixed[strips] = (chain_seam){0};
}

piece_pose sweep_pose(const strip_sweep *sweep, int strip, size_t band, double share) {
    const station *a = sweep->stations[band];
    const station *b = sweep->stations[band + 1];
    vec3 ends[2];
    for (int end = 0; end < 2; end++) {
        const vec3 from = plane_point(&a->section.plane, a->seams[strip + end].point);
        ends[end] = MIX(from, plane_point(&b->section.plane, b->seams[strip + end].point), share);
    }
    const vec3 x = vec3_unit(ends[1] - ends[0]);
    const vec3 normal =
        vec3_unit(vec3_across(MIX(a->section.plane.normal, b->section.plane.normal, share), x));
    return (piece_pose){{ends[0], x, vec3_cross(normal, x), normal},
                        shapes_mix(a->seams[strip].shape, b->seams[strip].shape, share),
                        vec3_length(ends[1] - ends[0])};
}

vec3 pose_point(const piece_pose *pose, double fraction, vec3 *velocity) {
    const double t = fraction - 0.5;
    const int at = t < -0.5 ? 0 : t > 0.5 ? 2 : 1;
    piece_state states[3];
    piece_sample(&(bare_piece){pose->shape, 0, 0, 1},
                 (double[]){lesser(t, -0.5), clamp(t, -0.5, 0.5), greater(t, 0.5)}, 3, states);
    const vec start = states[at == 0 ? 1 : 0].point;
    const vec factor = pose->end / (states[at == 2 ? 1 : 2].point - start);
    if (velocity)
        *velocity = plane_vector(&pose->plane, factor * states[at].tangent);
    return plane_point(&pose->plane, factor * (states[at].point - start));
}

vec3 station_worst_place(const station *at, int strips) {
    const chain_seam *worst = at->seams;
    for (int k = 1; k < strips; k++)
        worst = at->seams[k].peak > worst->peak ? &at->seams[k] : worst;
    return plane_point(&at->section.plane, section_at(&at->section, (worst->s + worst[1].s) / 2).point);
}
