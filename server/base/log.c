#include "base/log.h"

#include "base/clock.h"
#include "base/digits.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

enum {
    /* The memory that a stalled reader may cost before lines are dropped. */
    MOST_WAITING_BYTES = 4 << 20,
    LONGEST_TEXT = 500,         /* of a field, so that a client's text cannot flood the log */
    GATHER_MICROSECONDS = 5000, /* a longer pause saves wakings, and makes lines later */
};

static const char *const level_names[] = {"info", "warning", "error"};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t wake;
    pthread_t thread;
    log_level least;
    byte_buffer waiting;
    uint64_t dropped;
    bool is_open, closing;
} sink = {.lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};

bool log_level_named(const char *name, log_level *level) {
    for (*level = LOG_INFO; *level <= LOG_ERROR; ++*level)
        if (strcmp(name, level_names[*level]) == 0)
            return true;
    return false;
}

/* In whole lines of at most PIPE_BUF together, which a pipe never mixes with what a worker prints. */
static void write_lines(const char *bytes, size_t size) {
    while (size) {
        const char *last_end = size > PIPE_BUF ? memrchr(bytes, '\n', PIPE_BUF) : NULL;
        ssize_t wrote = write(STDERR_FILENO, bytes, last_end ? (size_t)(last_end + 1 - bytes) : size);
        if (wrote >= 0) {
            bytes += wrote;
            size -= (size_t)wrote;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return;
        }
    }
}

static void *write_until_closed(void *unused) {
    (void)unused;
    byte_buffer lines = {0};
    for (bool last = false; !last;) {
        pthread_mutex_lock(&sink.lock);
        while (!sink.waiting.size && !sink.closing)
            pthread_cond_wait(&sink.wake, &sink.lock);
        byte_buffer emptied = {.data = lines.data, .capacity = lines.capacity};
        lines = sink.waiting;
        sink.waiting = emptied;
        last = sink.closing;
        pthread_mutex_unlock(&sink.lock);

        write_lines(lines.data, lines.size);
        if (!last)
            usleep(GATHER_MICROSECONDS); /* under load, one waking serves many lines */
    }
    buffer_release(&lines);
    return NULL;
}

bool log_open(log_level least) {
    sink.least = least;
    sink.is_open = true;
    return pthread_create(&sink.thread, NULL, write_until_closed, NULL) == 0;
}

void log_close(void) {
    pthread_mutex_lock(&sink.lock);
    sink.closing = true;
    pthread_cond_signal(&sink.wake);
    pthread_mutex_unlock(&sink.lock);
    struct timespec until = wall_time_in(1000);
    if (pthread_timedjoin_np(sink.thread, NULL, &until) != 0)
        pthread_detach(sink.thread);
}

bool log_wants(log_level level) {
    return sink.is_open && level >= sink.least;
}

uint64_t log_dropped_lines(void) {
    pthread_mutex_lock(&sink.lock);
    uint64_t dropped = sink.dropped;
    pthread_mutex_unlock(&sink.lock);
    return dropped;
}

static void append_time(byte_buffer *line) {
    static _Thread_local time_t second;
    static _Thread_local char second_text[32];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != second) {
        struct tm parts;
        second = now.tv_sec;
        strftime(second_text, sizeof second_text, "%Y-%m-%dT%H:%M:%S.", gmtime_r(&second, &parts));
    }
    buffer_text(line, second_text);
    append_digits(line, (uint64_t)now.tv_nsec / 1000000, 3);
}

void log_begin(byte_buffer *line, log_level level, const char *event) {
    buffer_text(line, "{\"time\":\"");
    append_time(line);
    buffer_text(line, "Z\",\"level\":\"");
    buffer_text(line, level_names[level]);
    buffer_text(line, "\",\"event\":\"");
    buffer_text(line, event);
    buffer_char(line, '"');
}

static void append_name(byte_buffer *line, const char *name) {
    buffer_text(line, ",\"");
    buffer_text(line, name);
    buffer_text(line, "\":");
}

/* A line is ASCII: any other byte is escaped as the character of that number. */
void log_text(byte_buffer *line, const char *name, const char *bytes, size_t size) {
    append_name(line, name);
    size = size < LONGEST_TEXT ? size : LONGEST_TEXT;
    char *start = buffer_reserve(line, 6 * size + 2);
    char *at = start;
    if (!start)
        return;
    *at++ = '"';
    for (const unsigned char *c = (const unsigned char *)bytes; size--; c++) {
        if (*c < ' ' || *c > '~') {
            write_hex(stpcpy(at, "\\u00"), c, 1);
            at += 6;
            continue;
        }
        if (*c == '"' || *c == '\\')
            *at++ = '\\';
        *at++ = (char)*c;
    }
    *at++ = '"';
    line->size += (size_t)(at - start);
}

void log_count(byte_buffer *line, const char *name, uint64_t count) {
    append_name(line, name);
    append_digits(line, count, 1);
}

void log_milliseconds(byte_buffer *line, const char *name, double ms) {
    append_name(line, name);
    append_milliseconds(line, ms);
}

void log_send(byte_buffer *line) {
    buffer_text(line, "}\n");
    pthread_mutex_lock(&sink.lock);
    if (line->failed || sink.waiting.size + line->size > MOST_WAITING_BYTES)
        sink.dropped++;
    else
        buffer_append(&sink.waiting, line->data, line->size);
    pthread_cond_signal(&sink.wake);
    pthread_mutex_unlock(&sink.lock);
    line->size = 0;
    line->failed = false;
}

void log_message(log_level level, const char *event, const char *format, ...) {
    if (!log_wants(level))
        return;
    char message[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    byte_buffer line = {0};
    log_begin(&line, level, event);
    log_text(&line, "message", message, strlen(message));
    log_send(&line);
    buffer_release(&line);
}
