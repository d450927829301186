/* A fitted drawing as JSON: its paths, each with its pieces, and what `inspect` adds. */
#ifndef API_ANSWER_PATHS_H
#define API_ANSWER_PATHS_H

#include "answer/writer.h"

/* Of a path from the file as drawn; NaN where it has no attempt. */
double fitted_deviation(const fitted_drawing *fit, size_t path);

/* A piece of a path, with its deviation from the file as drawn. */
elastica_piece fitted_piece(const fitted_drawing *fit, size_t path, size_t index);

/* The members of a fit's JSON answer that follow its id, each with its comma. */
bool write_fit_members(answer_writer *writer, const fitted_drawing *fit);

#endif
