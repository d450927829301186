/* Reads a multipart/form-data body (RFC 7578) as it streams past. Parts named `file` go to a handler. The
 * others are options, and are gathered as a query, so that one parser checks both. */
#ifndef API_REQUEST_FORM_H
#define API_REQUEST_FORM_H

#include "answer/problem.h"

/* Returning false stops the form. */
typedef struct {
    bool (*begin)(void *context, const char *file_name); /* the name is empty where the part has none */
    bool (*add)(void *context, api_bytes bytes);
    bool (*end)(void *context);
    void *context;
} form_file_handler;

typedef struct form_reader form_reader;

bool is_form(api_bytes content_type);

/* What curl declares for both -d and --data-binary. */
bool is_curl_default_type(api_bytes content_type);

/* Whether curl -d could have sent these bytes: it drops line breaks, and sends no NUL. */
bool could_be_flattened(api_bytes bytes);

#define CURL_DATA_HINT                                                                                       \
    "The body has no line breaks, and curl -d removes them: send a file with --data-binary @FILE or "        \
    "-F file=@FILE."

/* NULL without memory. Faults are written to `problem`, which must outlive the reader. */
form_reader *form_reader_new(api_bytes content_type, form_file_handler files, problem_details *problem);
void form_reader_free(form_reader *form);

/* Both return false with the fault set, or with none where the handler has stopped. */
bool form_feed(form_reader *form, api_bytes chunk);
bool form_finish(form_reader *form);

/* Appends the URL's query and then the form's options, as one query. */
void form_write_query(const form_reader *form, api_bytes url_query, byte_buffer *out);

#endif
