#include "fake_worker.h"

#include "base/clock.h"
#include "pool/worker_main.h"
#include "shares.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

event_loop fake_loop;
worker_pool *fake_pool;
static double opened_ms;
static char folder[] = "/tmp/elastica-pool-XXXXXX", file[64];

/* Each share adds a byte to the file, and the one that makes it 8 long kills its process. */
static void work_counted(const void *context, size_t index, share_bytes *bytes) {
    usleep(15000); /* a request's first milliseconds are not kept */
    const int fd = open(context, O_CREAT | O_WRONLY | O_APPEND, 0600);
    if (write(fd, "x", 1) == 1 && lseek(fd, 0, SEEK_CUR) == 8)
        raise(SIGKILL);
    close(fd);
    share_put_constant(bytes, index % 2 ? "odd" : "even");
}

static bool take_counted(void *context, size_t index, share_bytes *bytes) {
    (void)context;
    if (strcmp(share_get_constant(bytes), index % 2 ? "odd" : "even") != 0)
        abort();
    return true;
}

static char *count_shares_worked(char *path) {
    run_shares(&(share_round){10, path, work_counted, take_counted, .portable = true});
    struct stat counted;
    char *text;
    if (stat(path, &counted) != 0 || asprintf(&text, "%ld worked", (long)counted.st_size) < 0)
        abort();
    return text;
}

static api_response obey(const api_request *request) {
    char *text = strndup(request->body.data, request->body.size);
    size_t size = request->body.size;
    if (strcmp(text, "crash") == 0 || (strncmp(text, "crash ", 6) == 0 && unlink(text + 6) == 0))
        raise(SIGKILL);
    if (strcmp(text, "hang") == 0) {
        request->on_timeout_known(request->context, 50);
        for (;;)
            pause();
    }
    while (strncmp(text, "await ", 6) == 0 && access(text + 6, F_OK) != 0)
        usleep(1000);
    if (strncmp(text, "bytes ", 6) == 0) {
        size = strtoul(text + 6, NULL, 10);
        free(text);
        text = memset(malloc(size), 'x', size);
    }
    if (strncmp(text, "shares ", 7) == 0) {
        char *counted = count_shares_worked(text + 7);
        free(text);
        text = counted;
        size = strlen(text);
    }
    return (api_response){.status = 200, .content_type = "text/plain", .body = text, .size = size};
}

/* Criterion has main(), and glibc gives constructors the same arguments. */
__attribute__((constructor)) static void become_worker_if_asked(int argc, char **argv) {
    worker_main_if_asked(argc, argv, obey);
}

void fake_pool_open(size_t workers, size_t queue) {
    unsetenv("BXFI_MAP"); /* or Criterion takes each worker for one of its own sandboxes */
    cr_assert(mkdtemp(folder) && loop_open(&fake_loop));
    snprintf(file, sizeof file, "%s/file", folder);
    fake_pool = pool_open(&fake_loop, &(pool_config){.workers = workers, .queue = queue});
    cr_assert_not_null(fake_pool);
    opened_ms = now_ms();
}

void fake_pool_close(void) {
    pool_close(fake_pool);
    loop_close(&fake_loop);
    unlink(file);
    rmdir(folder);
}

void fake_pool_turn(void) {
    if (now_ms() - opened_ms > 60e3)
        cr_assert_fail("the pool never got there");
    loop_wait(&fake_loop, fmin(pool_step(fake_pool), now_ms() + 5));
}

const char *fake_order(const char *verb) {
    static char order[80];
    snprintf(order, sizeof order, "%s %s", verb, file);
    return order;
}

void fake_create_file(void) {
    close(open(file, O_CREAT | O_WRONLY, 0600));
}
