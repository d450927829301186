/* What the serving flags and their variables set. The table of them is in flags.c. */
#ifndef SERVER_CONFIG_SETTINGS_H
#define SERVER_CONFIG_SETTINGS_H

#include "api.h"
#include "base/log.h"

#include <stdio.h>

/* A request's origin is compared with each in turn. */
enum { MAX_CORS_ORIGINS = 64 };

typedef struct {
    api_bytes origins[MAX_CORS_ORIGINS];
    size_t count;
} origin_list;

/* Texts point into the arguments or the environment, and are NULL where not given. */
typedef struct {
    const char *listen, *token_file, *database, *spool_dir;
    origin_list cors;
    log_level log_level;
    size_t workers, queue, worker_memory;
    size_t max_connections, max_batches, max_model_bytes, max_batch_bytes, max_batch_items,
        max_buffered_bytes;
    api_limits limits;
    size_t min_upload_rate, job_quota;
    double idle_timeout_ms, send_timeout_ms, drain_delay_ms, grace_period_ms, job_ttl_ms, job_lease_ms;
    bool help, version, health_check;
} daemon_settings;

/* Defaults, then variables, then flags. On false, `error` says what is wrong. */
bool settings_read(daemon_settings *settings, int argc, char **argv, char *error, size_t error_size);

void settings_print_help(FILE *out);

#endif
