/* The headers of a form and of its parts, as browsers, curl and HTTP libraries write them. */
#ifndef API_REQUEST_FORM_HEADER_H
#define API_REQUEST_FORM_HEADER_H

#include "answer/problem.h"

/* Longer names are cut. */
typedef struct {
    char name[80];
    char file_name[1024]; /* empty for none */
} form_part;

/* Copies the value of a parameter from a header such as `form-data; name="file"`. False where there is none.
 */
bool header_parameter(api_bytes header, const char *name, char *value, size_t value_size);

/* `headers` is all that lies between a boundary and the part's content. A part's Content-Type is passed over:
 * clients guess it from the file's name, and call an OBJ mesh or a .dat airfoil all kinds of things. */
bool form_part_read(api_bytes headers, form_part *part, problem_details *problem);

#endif
