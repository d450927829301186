/* One piece as JSON, as every route gives it. */
#ifndef API_ANSWER_PIECE_H
#define API_ANSWER_PIECE_H

#include "answer/writer.h"

const char *kind_name(elastica_kind kind);

/* NULL at an open end. */
const char *joint_name(elastica_joint joint);

/* The members of a piece's JSON object, without its braces. Its samples stay in writer->states. */
bool write_piece_members(answer_writer *writer, const elastica_piece *piece);

#endif
