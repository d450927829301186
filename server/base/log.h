/* One JSON object a line on standard error, from any thread. A thread of its own writes them, so a reader
 * that stalls costs lines, which are counted, and never holds up a request. */
#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

#include "text/buffer.h"

#include <stdint.h>

typedef enum { LOG_INFO, LOG_WARNING, LOG_ERROR } log_level;

bool log_level_named(const char *name, log_level *level);

bool log_open(log_level least);

/* Gives the lines that are left a second to be written. */
void log_close(void);

/* False until the log is opened, which the command line never does. */
bool log_wants(log_level level);
uint64_t log_dropped_lines(void);

/* A line is begun in an empty buffer, given fields, and sent, which empties the buffer for the next. */
void log_begin(byte_buffer *line, log_level level, const char *event);
void log_text(byte_buffer *line, const char *name, const char *bytes,
              size_t size); /* any bytes; cut if long */
void log_count(byte_buffer *line, const char *name, uint64_t count);
void log_milliseconds(byte_buffer *line, const char *name, double ms);
void log_send(byte_buffer *line);

/* A line whose one field is `message`. */
void log_message(log_level level, const char *event, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
