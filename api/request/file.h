/* The members by which a JSON request carries a file: `file` itself, and `layer`. */
#ifndef API_REQUEST_FILE_H
#define API_REQUEST_FILE_H

#include "json/field.h"

/* Appends the bytes of {"text": …} or {"base64": …}. */
bool read_file_member(const json_field *file, byte_buffer *bytes, problem_details *problem);

/* Appends each name of a text or an array of texts, with a NUL after it. An absent field has none. */
bool read_layer_member(const json_field *layer, byte_buffer *names, problem_details *problem);

#endif
