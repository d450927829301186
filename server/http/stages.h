/* Takes a request through its stages: headers, upload, its route's work, the reply, and the log line. */
#ifndef SERVER_HTTP_STAGES_H
#define SERVER_HTTP_STAGES_H

#include "http/request.h"

/* libmicrohttpd's access handler: called for the headers, for each part of the body, at its end, and after
 * each waking. */
enum MHD_Result request_advance(http_request *request, const char *method, const char *upload,
                                size_t *upload_size);

/* Logs, counts and frees it. */
void request_end(http_request *request, bool sent_whole);

#endif
