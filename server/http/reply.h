/* A request's reply. Each request is given one, at once or later; giving it wakes the request. */
#ifndef SERVER_HTTP_REPLY_H
#define SERVER_HTTP_REPLY_H

#include "http/request.h"

/* Before the reply is sent. The value must be plain text. */
void reply_header(request *r, const char *name, const char *value);

void reply_count_header(request *r, const char *name, uint64_t count);

/* Takes over the response. */
void reply_with(request *r, api_response response);

void reply_problem(request *r, const char *code, const char *detail);
void reply_out_of_memory(request *r);

/* Copies the bytes. `content_type` is NULL for no body. */
void reply_bytes(request *r, int status, const char *content_type, api_bytes bytes);

/* A 200 whose body is produced as the client reads it. */
void reply_stream(request *r, const char *content_type, stream_producer *produce);

/* The rest is for stages.c. */
enum MHD_Result reply_send(request *r);

/* Sends a refusal while the body is still coming. The connection must then be closed. */
void reply_send_early(request *r);

void reply_release(request *r);

#endif
