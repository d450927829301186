/* A cut design as JSON, a table of poses, or solids. */
#ifndef API_ANSWER_BLOCKS_H
#define API_ANSWER_BLOCKS_H

#include "answer/writer.h"
#include "robot.h"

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
void name_block(size_t index, char name[BLOCK_NAME_SIZE]);

/* The members of the answer's object that follow its id and its warnings. */
bool write_cut_members(writer *output, const cut_design *cut);

bool write_cut_csv(writer *output, const cut_design *cut);
bool write_cut_obj(writer *output, const cut_design *cut);

#endif
