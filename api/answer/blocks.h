/* A cut design as JSON, a table of poses, or solids. */
#ifndef API_ANSWER_BLOCKS_H
#define API_ANSWER_BLOCKS_H

#include "answer/cut_design.h"

/* The members of the answer's object that follow its id and its warnings. */
bool write_cut_members(writer *output, const cut_design *cut);

bool write_cut_csv(writer *output, const cut_design *cut);
bool write_cut_obj(writer *output, const cut_design *cut);

#endif
