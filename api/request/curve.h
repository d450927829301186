/* The `curve` of a JSON request. */
#ifndef API_REQUEST_CURVE_H
#define API_REQUEST_CURVE_H

#include "json/field.h"

/* Releases the document as soon as it has the numbers, so that the tree and the curve are never both held. */
bool read_json_curve(const json_field *curve, json_document *document, const read_options *options,
                     flat_drawing *into, problem_details *problem);

/* An array of numbers, in memory to free() whatever the outcome. */
bool read_numbers(const json_field *field, double **values, size_t *count, problem_details *problem);

#endif
