/* The cut blocks as one STL file, each a closed solid in the design's coordinates. */
#ifndef API_ANSWER_SHOP_STL_H
#define API_ANSWER_SHOP_STL_H

#include "answer/cut_design.h"

bool write_cut_stl(answer_writer *writer, const cut_design *cut);

#endif
