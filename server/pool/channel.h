/* Memory that the daemon shares with one worker. The daemon seats a chunk of requests in it, and the worker
 * answers them in order, with no system call between one and the next. At any time the daemon can read the
 * answers so far and call back the requests not yet begun, so a slow request holds up no other. */
#ifndef SERVER_POOL_CHANNEL_H
#define SERVER_POOL_CHANNEL_H

#include "api.h"
#include "pool/sharing/runner.h"

typedef api_response worker_handler(const api_request *request);

/* The most requests in a chunk. More would wake a worker less often, and each seat takes room in the mapping.
 */
enum { CHANNEL_SEATS = 256 };

/* A file in memory, whose start is mapped. What does not fit there is read and written with system calls. */
typedef struct {
    int fd;
    struct channel_memory *memory;
} worker_channel;

typedef struct {
    double arrived_ms;   /* 0: time counts from the request's start */
    double allowance_ms; /* for api_request.allowance_ms */
    bool resumes;        /* the worker's journal has the shares of an earlier attempt */
} seat_terms;

bool channel_create(worker_channel *channel);
bool channel_attach(worker_channel *channel, int fd);
void channel_close(worker_channel *channel);

/* The daemon's side. Only while the worker waits: clear, then add while there is room, then open. */
void channel_clear(worker_channel *channel);
bool channel_has_room(const worker_channel *channel);
bool channel_add(worker_channel *channel, const api_request *request, seat_terms terms);
void channel_open(worker_channel *channel);

/* Closes the seats that are not yet begun, but for the first `keep`. Returns how many stay open. */
size_t channel_call_back(worker_channel *channel, size_t keep);

size_t channel_begun(const worker_channel *channel);
size_t channel_answered(const worker_channel *channel);

/* 0 until the worker has parsed the request. */
double channel_timeout_ms(const worker_channel *channel, size_t seat);

/* An answer without its body, and then that body: whole, or `size` bytes from `from`. It is a copy to free,
 * or NULL without memory. */
api_response channel_answer(const worker_channel *channel, size_t seat);
char *channel_answer_body(const worker_channel *channel, size_t seat, size_t from, size_t size);

/* The worker's side: answers the open seats, until they end or their answers grow large. False if it cannot.
 */
bool channel_serve(worker_channel *channel, worker_handler *handle, const sharing_config *sharing);

#endif
