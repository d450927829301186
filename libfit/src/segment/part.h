/* A piece of a fit, before it is described, and a list of them. All is in the path's coordinates. */
#ifndef FIT_PART_H
#define FIT_PART_H

#include "model/model.h"

typedef struct {
    const char *name;
    int iterations;
    bool converged;
} solver_note;

static inline solver_note by_sqp(int iterations, bool converged) {
    return (solver_note){"sqp", iterations, converged};
}
static inline solver_note by_ipopt(int iterations, bool converged) {
    return (solver_note){"ipopt", iterations, converged};
}
static inline solver_note by_closed_form(void) {
    return (solver_note){"closed_form", 0, true};
}

typedef struct {
    rod rod;
    form form;
    double from, to;  /* the stretch of the path that it stands for */
    double deviation; /* from that stretch */
    hold joint;       /* what it shares with the next part */
    solver_note solver;
} part;

/* What a neighbour must meet at t in [−½, ½]. */
boundary boundary_of(const part *owner, double t, hold held);

typedef struct {
    part *at;
    size_t count, capacity;
} part_list;

/* Puts `added` parts in place of `removed`. False without memory, and then nothing has changed. */
bool parts_splice(part_list *list, size_t first, size_t removed, const part *parts, size_t added);
void parts_release(part_list *list);

/* The index of the largest deviation; there must be a part. */
size_t parts_worst(const part *parts, size_t count);

#endif
