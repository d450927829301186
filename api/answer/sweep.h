/* A swept surface as JSON, a table or a mesh. */
#ifndef API_ANSWER_SWEEP_H
#define API_ANSWER_SWEEP_H

#include "answer/space.h"
#include "answer/writer.h"

typedef struct {
    surface_design design;
    surface_result result;
} swept_surface;

/* The members of the answer's object that follow its id. */
bool write_sweep_members(writer *w, const swept_surface *swept);

bool write_sweep_csv(writer *w, const swept_surface *swept);
bool write_sweep_obj(writer *w, const swept_surface *swept);

#endif
