/* A fitted drawing as a file. Every path has a result. */
#ifndef API_EXPORT_H
#define API_EXPORT_H

#include "answer/writer.h"

bool export_svg(answer_writer *writer, const fitted_drawing *fit);
bool export_dxf(answer_writer *writer, const fitted_drawing *fit);
bool export_csv(answer_writer *writer, const fitted_drawing *fit);

#endif
