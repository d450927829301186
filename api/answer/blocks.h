/* A cut design as JSON, a table of poses, or solids. */
#ifndef API_ANSWER_BLOCKS_H
#define API_ANSWER_BLOCKS_H

#include "answer/cut_design.h"

/* The members of the answer's object that follow its id and its warnings. */
bool write_cut_members(answer_writer *writer, const cut_design *cut);

bool write_cut_csv(answer_writer *writer, const cut_design *cut);
bool write_cut_obj(answer_writer *writer, const cut_design *cut);

#endif
