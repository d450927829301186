/* A design with its plan of blocks, which is what every writer of a cut is given. */
#ifndef API_ANSWER_CUT_DESIGN_H
#define API_ANSWER_CUT_DESIGN_H

#include "answer/writer.h"
#include "robot.h"

#include <stdio.h>

typedef struct {
    elastica_surface *surface;
    bool is_patch;      /* the design is a grid or a NURBS patch */
    bool millimetres;   /* it came in a file that has a unit */
    bool doubtful_size; /* beside the stock, so that the file's unit may be wrong */
    double drift;       /* how far reading took it from the file as drawn; it adds to every deviation */
    elastica_plan *plan;
    robot_path *robot_paths; /* one for each block; NULL where the answer needs none */
} cut_design;

/* "B1" for the first. */
enum { BLOCK_NAME_SIZE = 24 };
static inline void name_block(size_t index, char name[BLOCK_NAME_SIZE]) {
    snprintf(name, BLOCK_NAME_SIZE, "B%zu", index + 1);
}

#endif
