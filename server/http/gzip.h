/* The gzip content coding, a block at a time. */
#ifndef SERVER_HTTP_GZIP_H
#define SERVER_HTTP_GZIP_H

#include "api.h"

/* Whether an Accept-Encoding header, which may be NULL, allows it. */
bool gzip_is_accepted(const char *accept_encoding);

typedef struct gzip_reader gzip_reader;

gzip_reader *gzip_reader_new(void);
void gzip_reader_free(gzip_reader *reader);

/* Unpacks from `*input`, which it advances, into `output`. Returns the bytes written, or -1 for bad data.
 * Where they fill `output`, there may be more even with no input left. */
long gzip_read(gzip_reader *reader, api_bytes *input, char *output, size_t room);

/* The input so far is one or more whole members. */
bool gzip_reader_is_complete(const gzip_reader *reader);

typedef struct gzip_writer gzip_writer;

typedef enum {
    GZIP_MORE,  /* more input follows at once */
    GZIP_PAUSE, /* the reader must be able to unpack all so far */
    GZIP_END
} gzip_flush;

gzip_writer *gzip_writer_new(void);
void gzip_writer_free(gzip_writer *writer);

/* Packs from `*input`, which it advances, and returns the bytes written. With no input left, 0 means that
 * `flush` has been carried out. */
size_t gzip_write(gzip_writer *writer, api_bytes *input, gzip_flush flush, char *output, size_t room);

#endif
