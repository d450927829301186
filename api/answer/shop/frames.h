/* A block's robot path as poses in the block's own frame, for JSON and for a table. */
#ifndef API_ANSWER_SHOP_FRAMES_H
#define API_ANSWER_SHOP_FRAMES_H

#include "answer/cut_design.h"

/* A frame's numbers take as much room as this many points of a piece. */
enum { POINTS_A_FRAME = 13 };

/* The members of a block's object that `frames` and `feed_rate` ask for. */
bool write_robot_members(answer_writer *writer, const cut_design *cut, size_t index);

/* A row for each frame of each block. */
bool write_frames_csv(answer_writer *writer, const cut_design *cut);

/* Over the feed rate, it is the time that the block takes. */
static inline double path_travel(const robot_path *path) {
    return path->frames[path->frame_count - 1].travel;
}

#endif
