#ifndef API_ANSWER_PATHS_H
#define API_ANSWER_PATHS_H

#include "answer/writer.h"

/* The members of a fit's JSON answer that follow its id, each with its comma. */
bool write_fit_members(writer *w, const fitted_drawing *fit);

#endif
