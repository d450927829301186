/* Options from a URL's query, and the output format from Accept. */
#ifndef API_REQUEST_QUERY_H
#define API_REQUEST_QUERY_H

#include "request/options.h"

/* Starts zeroed. */
typedef struct {
    request_options options; /* only those that are given mean anything */
    const char *id;
    const char **layers;
    size_t layer_count;
    const char *length_with_unit; /* the name of an option that was converted to millimetres, or NULL */
    char *decoded;                /* holds the strings above */
} parsed_query;

/* Release the query whatever the outcome. */
bool query_parse(parsed_query *query, api_bytes text, api_route route, problem_details *problem);
void query_release(parsed_query *query);

/* The format that an Accept header likes best; JSON where it names none of the route's. */
output_format format_accepted(api_bytes accept, api_route route);

const char *format_media_type(output_format format);

#endif
