/* Each public struct is the first member of a private one, so that later releases can add fields to it. */
#include "surface/plan.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    elastica_section section;
    elastica_piece piece;
} stored_section;

typedef struct {
    elastica_sweep sweep;
    stored_section *sections;
} stored_sweep;

typedef struct {
    elastica_plan plan;
    stored_sweep sweeps[];
} stored_plan;

elastica_plan *plan_new(size_t sweep_count) {
    stored_plan *stored = calloc(1, sizeof *stored + sweep_count * sizeof *stored->sweeps);
    if (!stored)
        return NULL;
    stored->plan = (elastica_plan){.sweep_count = sweep_count,
                                   .max_deviation = NAN,
                                   .max_crease_deg = NAN,
                                   .max_seam_gap = NAN,
                                   .max_tilt_deg = NAN,
                                   .hidden_share = NAN,
                                   .covered_share = NAN};
    return &stored->plan;
}

elastica_sweep *plan_open_sweep(elastica_plan *plan, size_t index, size_t section_count) {
    stored_sweep *stored = &((stored_plan *)plan)->sweeps[index];
    stored->sections = calloc(section_count, sizeof *stored->sections);
    if (!stored->sections)
        return NULL;
    stored->sweep = (elastica_sweep){section_count, .max_deviation = NAN, .max_tilt_deg = NAN};
    return &stored->sweep;
}

void sweep_set_section(elastica_sweep *sweep, size_t index, elastica_plane plane,
                       const elastica_piece *piece) {
    stored_section *stored = &((stored_sweep *)sweep)->sections[index];
    stored->piece = *piece;
    stored->section = (elastica_section){plane, &stored->piece};
}

const elastica_sweep *elastica_plan_sweep(const elastica_plan *plan, size_t index) {
    return plan && index < plan->sweep_count ? &((const stored_plan *)plan)->sweeps[index].sweep : NULL;
}

const elastica_section *elastica_sweep_section(const elastica_sweep *sweep, size_t index) {
    if (!sweep || index >= sweep->section_count)
        return NULL;
    return &((const stored_sweep *)sweep)->sections[index].section;
}

void elastica_plan_free(elastica_plan *plan) {
    stored_plan *stored = (stored_plan *)plan;
    for (size_t i = 0; plan && i < plan->sweep_count; i++)
        free(stored->sweeps[i].sections);
    free(stored);
}
