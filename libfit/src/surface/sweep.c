#include "surface/sweep.h"

#include <stdlib.h>
#include <string.h>

bool sweep_init(sweep *s, const family *f, const brief *b, int strips, double crease) {
    *s = (sweep){.family = f,
                 .layout = {strips, calloc(strips + 1, sizeof(seam_plan)), b->limits, crease, b->tolerance,
                            b->tolerance}};
    s->solver = chain_solver_new(strips, f->patch.axis[V].mark_count);
    return s->layout.plan && s->solver;
}

station *sweep_insert(sweep *s, size_t index) {
    if (s->count == s->capacity) {
        station **more = realloc((void *)s->stations, (2 * s->capacity + 32) * sizeof(station *));
        if (!more)
            return NULL;
        s->stations = more, s->capacity = 2 * s->capacity + 32;
    }
    station *added = calloc(1, station_size(s->layout.strips));
    if (!added)
        return NULL;
    memmove((void *)(s->stations + index + 1), (void *)(s->stations + index),
            (s->count++ - index) * sizeof(station *));
    return s->stations[index] = added;
}

void sweep_release(sweep *s) {
    for (size_t i = 0; i < s->count; i++) {
        if (!s->stations[i]->probe)
            section_release(&s->stations[i]->section);
        free(s->stations[i]);
    }
    free((void *)s->stations);
    free(s->layout.plan);
    chain_solver_free(s->solver);
    *s = (sweep){0};
}

void seams_mix(const seam *a, const seam *b, double share, int strips, seam *mixed) {
    for (int k = 0; k < strips; k++) {
        const shape blade =
            shapes_mix(shape_extended(a[k].shape, a[k].ratio), shape_extended(b[k].shape, b[k].ratio), share);
        const double part = MIX(1 / a[k].ratio, 1 / b[k].ratio, share);
        mixed[k] = (seam){.slide = MIX(a[k].slide, b[k].slide, share),
                          .offset = MIX(a[k].offset, b[k].offset, share),
                          .shape = shape_extended(blade, part),
                          .ratio = 1 / part};
    }
    mixed[strips] = (seam){0};
}

pose sweep_pose(const sweep *s, int strip, size_t band, double share) {
    const station *a = s->stations[band], *b = s->stations[band + 1];
    vec3 ends[2];
    for (int end = 0; end < 2; end++) {
        const vec3 from = plane_point(&a->section.plane, a->seams[strip + end].point);
        ends[end] = MIX(from, plane_point(&b->section.plane, b->seams[strip + end].point), share);
    }
    const vec3 x = vec3_unit(ends[1] - ends[0]);
    const vec3 normal =
        vec3_unit(vec3_across(MIX(a->section.plane.normal, b->section.plane.normal, share), x));
    return (pose){{ends[0], x, vec3_cross(normal, x), normal},
                  shapes_mix(a->seams[strip].shape, b->seams[strip].shape, share),
                  vec3_length(ends[1] - ends[0])};
}

vec3 pose_point(const pose *p, double fraction, vec3 *velocity) {
    const double t = fraction - 0.5;
    const int at = t < -0.5 ? 0 : t > 0.5 ? 2 : 1;
    piece_state states[3];
    piece_sample(&(bare_piece){p->shape, 0, 0, 1},
                 (double[]){lesser(t, -0.5), clamp(t, -0.5, 0.5), greater(t, 0.5)}, 3, states);
    const vec start = states[at == 0 ? 1 : 0].point;
    const vec factor = p->end / (states[at == 2 ? 1 : 2].point - start);
    if (velocity)
        *velocity = plane_vector(&p->plane, factor * states[at].tangent);
    return plane_point(&p->plane, factor * (states[at].point - start));
}

vec3 station_worst_place(const station *at, int strips) {
    const seam *worst = at->seams;
    for (int k = 1; k < strips; k++)
        worst = at->seams[k].peak > worst->peak ? &at->seams[k] : worst;
    return plane_point(&at->section.plane, section_at(&at->section, (worst->s + worst[1].s) / 2).point);
}
