/* One request, from its first line to its log line. */
#ifndef SERVER_HTTP_REQUEST_H
#define SERVER_HTTP_REQUEST_H

#include "batch/items.h"
#include "http/gzip.h"
#include "http/route.h"
#include "http/server.h"
#include "net/address.h"

#include <microhttpd.h>

/* Of a client's X-Request-Id, which goes into the log. A longer one is replaced by our own. */
enum { LONGEST_REQUEST_ID = 128 };

/* For logs and metrics, where no answer could be sent. The second is nginx's. */
enum { STATUS_CLIENT_TOO_SLOW = 408, STATUS_CLIENT_GONE = 499 };

typedef struct http_request http_request;

typedef struct {
    list_node link;
    http_server *server;
    struct MHD_Connection *mhd;
    int fd;
    char client[ADDRESS_TEXT_SIZE];
    double idle_since_ms;
    bool cut, prodded;
    http_request *request; /* NULL between requests */
} http_connection;

typedef enum {
    STAGE_HEADERS,
    STAGE_UPLOAD,
    STAGE_HANDLED, /* its route has it */
    STAGE_SENDING
} request_stage;

typedef enum { STREAM_MORE, STREAM_WAIT, STREAM_END, STREAM_BROKEN } stream_state;

/* Appends the next part of a reply. After STREAM_WAIT, request_wake() brings the next call. */
typedef stream_state stream_producer(http_request *request, byte_buffer *out);

typedef struct {
    int status; /* 0 until there is a reply */
    const char *code;
    byte_buffer headers; /* names and values, each ended by a NUL */
    byte_buffer body;    /* all of it, or the part of a stream that is being sent */
    size_t offset;       /* into that part */
    stream_producer *produce;
    stream_state stream;
    gzip_writer *gzip;
    uint64_t sent;
    uint64_t measured; /* for HEAD: the bytes of a stream that were produced only to be counted */
} request_reply;

typedef struct {
    size_t limit;
    uint64_t received, unpacked;
    double last_byte_ms;
    gzip_reader *gzip;
    byte_buffer bytes; /* for a route that takes a body whole */
    item_list *items;  /* for one that takes a batch */
} request_body;

struct http_request {
    http_server *server;
    http_connection *connection;
    const route *route; /* NULL where none matches */
    request_stage stage;
    double arrived_ms;
    char method[16], id[LONGEST_REQUEST_ID + 1];
    api_bytes parameter; /* what {id} stands for in the route's path */
    api_bytes query;
    api_bytes authority; /* HOST:PORT of a target that is a whole URL, which outranks the header Host */
    bool accepted, has_batch_place, suspended;
    size_t held; /* of the server's memory budget */
    request_body body;
    request_reply reply;

    /* The route's work in progress, and how to end it. That is called once, however the request ends. */
    void *work;
    void (*end_work)(http_request *request);

    char path[]; /* as sent, not percent-decoded. The query and the authority follow it */
};

/* From the request line's target. NULL without memory. */
http_request *request_begin(http_connection *client, const char *target);

/* NULL where it was not sent. */
const char *request_header(const http_request *request, const char *name);

void request_sleep(http_request *request);
void request_wake(http_request *request);

/* Stops the work that was being done for it. */
void request_drop_work(http_request *request);

/* Whether a header's value is short, printable ASCII, and so safe to repeat anywhere. */
bool is_plain_text(const char *text, size_t longest);

#endif
