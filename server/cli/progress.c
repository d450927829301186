#include "cli/progress.h"

#include "base/clock.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

/* Often enough to look alive, and too seldom to cost the work anything. */
enum { REDRAW_EVERY_MS = 100 };

#define WIPE_LINE "\r\033[K"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t ended = PTHREAD_COND_INITIALIZER;
static pthread_t painter;

static struct {
    bool running, visible;
    long delay_ms;
    double began_ms, counted_from_ms;
    size_t done, count, failed;
    const char *noun;
} shown;

static void draw(void) {
    const double now = now_ms();
    char counts[80] = "";
    char failures[40] = "";
    char estimate[40] = "";
    if (shown.noun)
        snprintf(counts, sizeof counts, "%zu of %zu %s, ", shown.done, shown.count, shown.noun);
    if (shown.failed)
        snprintf(failures, sizeof failures, "%zu failed, ", shown.failed);
    if (shown.done > 0 && shown.done < shown.count) {
        const double each_ms = (now - shown.counted_from_ms) / (double)shown.done;
        snprintf(estimate, sizeof estimate, ", about %.0f s left",
                 each_ms * (double)(shown.count - shown.done) / 1e3);
    }
    /* Not through stdio, whose locks a fork on the main thread could inherit in mid-write. */
    char line[240];
    const int size = snprintf(line, sizeof line, "\r%s%s%.0f s so far%s\033[K", counts, failures,
                              (now - shown.began_ms) / 1e3, estimate);
    (void)!write(STDERR_FILENO, line, (size_t)size);
    shown.visible = true;
}

static void *paint(void *unused) {
    pthread_mutex_lock(&lock);
    for (long pause_ms = shown.delay_ms; shown.running; pause_ms = REDRAW_EVERY_MS) {
        const struct timespec until = wall_time_in(pause_ms);
        while (shown.running && pthread_cond_timedwait(&ended, &lock, &until) == 0)
            continue;
        if (shown.running)
            draw();
    }
    pthread_mutex_unlock(&lock);
    return unused;
}

void progress_begin(long delay_ms) {
    if (!isatty(STDERR_FILENO))
        return;
    pthread_mutex_lock(&lock);
    shown.delay_ms = delay_ms;
    shown.began_ms = now_ms();
    shown.running = pthread_create(&painter, NULL, paint, NULL) == 0;
    if (shown.running && delay_ms == 0)
        draw();
    pthread_mutex_unlock(&lock);
}

void progress_update(size_t done, size_t count, const char *noun) {
    pthread_mutex_lock(&lock);
    if (done == 0)
        shown.counted_from_ms = now_ms();
    shown.done = done;
    shown.count = count;
    shown.noun = noun;
    pthread_mutex_unlock(&lock);
}

void progress_count_failure(void) {
    pthread_mutex_lock(&lock);
    shown.failed++;
    pthread_mutex_unlock(&lock);
}

void progress_print_above(const char *line) {
    pthread_mutex_lock(&lock);
    fprintf(stderr, "%s%s\n", shown.visible ? WIPE_LINE : "", line);
    shown.visible = false;
    pthread_mutex_unlock(&lock);
}

void progress_end(void) {
    pthread_mutex_lock(&lock);
    const bool was_running = shown.running;
    shown.running = false;
    if (shown.visible)
        fputs(WIPE_LINE, stderr);
    shown.visible = false;
    pthread_cond_signal(&ended);
    pthread_mutex_unlock(&lock);
    if (was_running)
        pthread_join(painter, NULL);
}
