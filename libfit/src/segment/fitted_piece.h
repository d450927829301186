/* A piece of a fit, before it is described, and a list of them. All is in the path's coordinates. */
#ifndef FIT_FITTED_PIECE_H
#define FIT_FITTED_PIECE_H

#include "optimiser/problem.h"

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
    bare_piece bare;
    form form;
    double from, to;  /* the stretch of the path that it stands for */
    double deviation; /* from that stretch */
    hold joint;       /* what it shares with the next piece */
    solver_note solver;
} fitted_piece;

typedef enum { AT_START, AT_END } piece_end;

/* What a neighbour must meet there. */
end_boundary boundary_of(const fitted_piece *owner, piece_end end, hold held);

typedef struct {
    fitted_piece *at;
    size_t count, capacity;
} piece_list;

/* Puts `added` pieces in place of `removed`. False without memory, and then nothing has changed. */
bool pieces_splice(piece_list *list, size_t first, size_t removed, const fitted_piece *pieces, size_t added);
void pieces_release(piece_list *list);

/* The index of the largest deviation; there must be a piece. */
size_t pieces_worst(const fitted_piece *pieces, size_t count);

#endif
