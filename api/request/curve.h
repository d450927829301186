/* The `curve` of a JSON request. */
#ifndef API_REQUEST_CURVE_H
#define API_REQUEST_CURVE_H

#include "json/field.h"

/* Releases the document as soon as it has the numbers, so that the tree and the curve are never both held. */
bool read_json_curve(const field *curve, json_document *document, const read_options *options, drawing *into,
                     problem *p);

/* An array of numbers, in memory to free() whatever the outcome. */
bool read_numbers(const field *f, double **values, size_t *count, problem *p);

#endif
