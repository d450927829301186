/* A request's reply. Each request is given one, at once or later; giving it wakes the request. */
#ifndef SERVER_HTTP_REPLY_H
#define SERVER_HTTP_REPLY_H

#include "http/request.h"

/* Before the reply is sent. The value must be plain text. */
void reply_header(http_request *request, const char *name, const char *value);

void reply_count_header(http_request *request, const char *name, uint64_t count);

/* Takes over the response. */
void reply_with(http_request *request, api_response response);

void reply_problem(http_request *request, const char *code, const char *detail);
void reply_out_of_memory(http_request *request);

/* Copies the bytes. `content_type` is NULL for no body. */
void reply_bytes(http_request *request, int status, const char *content_type, api_bytes bytes);

/* A 200 whose body is produced as the client reads it. */
void reply_stream(http_request *request, const char *content_type, stream_producer *produce);

/* The rest is for stages.c. */
enum MHD_Result reply_send(http_request *request);

/* Sends a refusal while the body is still coming. The connection must then be closed. */
void reply_send_early(http_request *request);

void reply_release(http_request *request);

#endif
