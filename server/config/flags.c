/* The daemon's flags as one table, from which come the defaults, the variables, the checks and --help. */
#include "config/cpus.h"
#include "config/quantity.h"
#include "config/settings.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef enum { TEXT, COUNT, BYTES, DURATION, ORIGINS, LEVEL, ACTION } flag_kind;

typedef struct {
    const char *name, *value_name;
    flag_kind kind;
    size_t offset;
    const char *fallback; /* the default, as it would be typed; NULL for none, or for one that is the API's */
    double least, most;   /* in bytes or milliseconds */
    const char *help;
} config_flag;

#define AT(field) offsetof(daemon_settings, field)
/* In effect no limit, and still a whole number that a double holds exactly. */
#define HUGE_SIZE 1e15

/* A row without a name is a heading of --help. */
static const config_flag flags[] = {
    {.help = "Serving"},
    {"listen", "HOST:PORT", TEXT, AT(listen), "127.0.0.1:8080", 0, 0, "where to listen; port 0 picks one"},
    {"workers", "N", COUNT, AT(workers), NULL, 1, 1024, "worker processes (the CPUs that it may use)"},
    {"queue", "N", COUNT, AT(queue), "1024", 0, 1e6, "requests that may wait for a worker"},
    {"token-file", "FILE", TEXT, AT(token_file), NULL, 0, 0,
     "/v1/* then needs the file's text as a bearer token"},
    {"cors-origin", "ORIGIN", ORIGINS, AT(cors), NULL, 0, 0,
     "a web origin that may call, * or null; repeats"},
    {"spool-dir", "FOLDER", TEXT, AT(spool_dir), NULL, 0, 0, "for batch bodies ($TMPDIR, /var/tmp or /tmp)"},
    {"log-level", "LEVEL", LEVEL, AT(log_level), "info", 0, 0, "info logs each request; or warning, error"},

    {.help = "Limits"},
    {"max-body-bytes", "SIZE", BYTES, AT(limits.max_body_bytes), "16M", 1, HUGE_SIZE,
     "one request or batch item"},
    {"max-model-bytes", "SIZE", BYTES, AT(max_model_bytes), "256M", 1, HUGE_SIZE, "one request to /v1/cut"},
    {"max-batch-bytes", "SIZE", BYTES, AT(max_batch_bytes), "256M", 1, HUGE_SIZE, "one batch or job"},
    {"max-batch-items", "N", COUNT, AT(max_batch_items), "10000000", 1, HUGE_SIZE,
     "items in one batch or job"},
    {"max-points", "N", COUNT, AT(limits.max_points), NULL, 1, 1e9, "points in one request"},
    {"max-triangles", "N", COUNT, AT(limits.max_triangles), NULL, 1, 1e9, "triangles in one model"},
    {"max-pieces", "N", COUNT, AT(limits.max_pieces), NULL, 1, 1e9, "pieces in one answer"},
    {"max-answer-points", "N", COUNT, AT(limits.max_answer_points), NULL, 1, 1e9, "points in one answer"},
    {"max-batches", "N", COUNT, AT(max_batches), "256", 1, 1e6, "batches and job uploads at once"},
    {"max-connections", "N", COUNT, AT(max_connections), "2048", 1, 1e6,
     "beyond these, idle ones are closed"},
    {"max-buffered-bytes", "SIZE", BYTES, AT(max_buffered_bytes), "256M", 0, HUGE_SIZE,
     "memory for all large bodies together"},
    {"worker-memory", "SIZE", BYTES, AT(worker_memory), "2G", 0, HUGE_SIZE,
     "a worker's address space; 0 for any"},

    {.help = "Times"},
    {"idle-timeout", "TIME", DURATION, AT(idle_timeout_ms), "20s", 1, 864e5,
     "for a client to send its request"},
    {"min-upload-rate", "SIZE", BYTES, AT(min_upload_rate), "8K", 1, HUGE_SIZE,
     "each SIZE sent adds a second to that"},
    {"send-timeout", "TIME", DURATION, AT(send_timeout_ms), "5m", 1, 864e5,
     "for a client to read more of its answer"},
    {"drain-delay", "TIME", DURATION, AT(drain_delay_ms), "0s", 0, 864e5,
     "after SIGTERM: not ready, but still serving"},
    {"grace-period", "TIME", DURATION, AT(grace_period_ms), "25s", 0, 864e5,
     "after that: for accepted work to finish"},

    {.help = "Jobs"},
    {"database", "PATH|URL", TEXT, AT(database), NULL, 0, 0,
     "SQLite file, or PostgreSQL ($XDG_STATE_HOME/elastica/jobs.db)"},
    {"job-ttl", "TIME", DURATION, AT(job_ttl_ms), "7d", 1, HUGE_SIZE, "how long a finished job is kept"},
    {"job-quota", "SIZE", BYTES, AT(job_quota), "10G", 0, HUGE_SIZE,
     "stored bytes beyond which jobs are refused"},
    {"job-lease", "TIME", DURATION, AT(job_lease_ms), "5s", 100, 864e5,
     "until a dead daemon's work is taken over"},

    {.help = "Other"},
    {"health-check", "", ACTION, AT(health_check), NULL, 0, 0,
     "ask the daemon at --listen for /health; exit 0 or 1"},
    {"version", "", ACTION, AT(version), NULL, 0, 0, "print the version"},
    {"help", "", ACTION, AT(help), NULL, 0, 0, "print this"},
};

enum { FLAG_COUNT = sizeof flags / sizeof *flags };

static const char *const expected[] = {
    [TEXT] = "a value",
    [COUNT] = "a whole number",
    [BYTES] = "a size such as 65536, 64K, 16M or 2G",
    [DURATION] = "a time such as 30, 500ms, 5m, 12h or 7d",
    [ORIGINS] = "at most 64 origins such as https://cad.example.com (with no path), * or null",
    [LEVEL] = "info, warning or error",
};

static bool is_origin(api_bytes text) {
    const char *scheme_end = memmem(text.data, text.size, "://", 3), *end = text.data + text.size;
    if (scheme_end)
        return scheme_end + 3 < end && !memchr(scheme_end + 3, '/', (size_t)(end - scheme_end - 3));
    return (text.size == 1 && *text.data == '*') || (text.size == 4 && memcmp(text.data, "null", 4) == 0);
}

static bool add_origins(origin_list *list, const char *text) {
    for (text += strspn(text, ", "); *text; text += strspn(text, ", ")) {
        api_bytes origin = {text, strcspn(text, ", ")};
        text += origin.size;
        if (origin.data[origin.size - 1] == '/') /* as copied from an address bar */
            origin.size--;
        if (list->count == MAX_CORS_ORIGINS || !is_origin(origin))
            return false;
        list->origins[list->count++] = origin;
    }
    return true;
}

static bool set_number(const config_flag *flag, void *field, const char *text) {
    double number = flag->kind == COUNT   ? parse_count(text)
                    : flag->kind == BYTES ? parse_bytes(text)
                                          : parse_duration_ms(text);
    if (!(number >= flag->least && number <= flag->most))
        return false;
    if (flag->kind == DURATION)
        *(double *)field = number;
    else
        *(size_t *)field = (size_t)number;
    return true;
}

static bool set(daemon_settings *settings, const config_flag *flag, const char *text) {
    void *field = (char *)settings + flag->offset;
    switch (flag->kind) {
    case TEXT:
        *(const char **)field = text;
        return *text != '\0';
    case ORIGINS:
        return add_origins(field, text);
    case LEVEL:
        return log_level_named(text, field);
    case ACTION:
        *(bool *)field = true;
        return true;
    default:
        return set_number(flag, field, text);
    }
}

static bool refuse_value(const config_flag *flag, const char *source, const char *text, char *error,
                         size_t error_size) {
    char range[64] = "";
    if (flag->kind == COUNT)
        snprintf(range, sizeof range, " from %.0f to %.0f", flag->least, flag->most);
    else if (flag->least > 0)
        snprintf(range, sizeof range, ", of at least %.0f%s", flag->least,
                 flag->kind == DURATION ? "ms" : "");
    snprintf(error, error_size, "%s%s needs %s%s, not \"%s\"", source ? "" : "--",
             source ? source : flag->name, expected[flag->kind], range, text);
    return false;
}

static const config_flag *flag_for(const char *argument) {
    if (strcmp(argument, "-h") == 0)
        argument = "--help";
    size_t length = strcspn(argument, "=");
    for (const config_flag *flag = flags; flag < flags + FLAG_COUNT && strncmp(argument, "--", 2) == 0;
         flag++)
        if (flag->name && strlen(flag->name) + 2 == length &&
            strncmp(flag->name, argument + 2, length - 2) == 0)
            return flag;
    return NULL;
}

static bool read_flags(daemon_settings *settings, int argc, char **argv, bool *given, char *error,
                       size_t error_size) {
    for (int i = 1; i < argc; i++) {
        const config_flag *flag = flag_for(argv[i]);
        const char *equals = strchr(argv[i], '=');
        if (!flag) {
            snprintf(error, error_size, "unknown flag %.*s", (int)strcspn(argv[i], "="), argv[i]);
            return false;
        }
        bool follows = !equals && flag->kind != ACTION;
        if (follows && (i + 1 == argc || strncmp(argv[i + 1], "--", 2) == 0)) {
            snprintf(error, error_size, "--%s needs %s", flag->name, expected[flag->kind]);
            return false;
        }
        const char *text = equals ? equals + 1 : "";
        if (follows)
            text = argv[++i];
        if (!set(settings, flag, text))
            return refuse_value(flag, NULL, text, error, error_size);
        given[flag - flags] = true;
    }
    return true;
}

static bool read_variable(daemon_settings *settings, const config_flag *flag, char *error,
                          size_t error_size) {
    char variable[48];
    snprintf(variable, sizeof variable, "ELASTICA_%s", flag->name);
    for (char *c = variable; *c; c++)
        *c = (char)(*c == '-' ? '_' : toupper((unsigned char)*c));
    const char *text = getenv(variable);
    if (!text || !*text)
        text = flag->fallback;
    return !text || set(settings, flag, text) || refuse_value(flag, variable, text, error, error_size);
}

bool settings_read(daemon_settings *settings, int argc, char **argv, char *error, size_t error_size) {
    *settings = (daemon_settings){.limits = api_default_limits()};
    bool given[FLAG_COUNT] = {0};
    if (!read_flags(settings, argc, argv, given, error, error_size))
        return false;
    for (size_t i = 0; i < FLAG_COUNT && !settings->help && !settings->version; i++)
        if (flags[i].name && flags[i].kind != ACTION && !given[i] &&
            !read_variable(settings, &flags[i], error, error_size))
            return false;
    if (settings->workers == 0)
        settings->workers = usable_cpus();
    return true;
}

void settings_print_help(FILE *out) {
    const daemon_settings from_api = {.limits = api_default_limits()};
    fputs("Usage: elasticad [serve] [FLAG...]            serve the HTTP API and the playground\n"
          "       elasticad fit [OPTION...] FILE...      fit files with no server\n"
          "       elasticad surface [OPTION...] FILE...  the same for surfaces\n"
          "       elasticad cut [OPTION...] FILE...      plan the blocks and sweeps of a design\n"
          "       elasticad jobs list | cancel ID...     see or stop the stored jobs\n"
          "       elasticad help [COMMAND] | version\n\n"
          "Turns curves into Euler elasticae, the shapes that a bent blade takes.\n"
          "Each flag with a value has a variable: --max-points is ELASTICA_MAX_POINTS. A flag wins.\n"
          "A SIZE is bytes, or has K, M or G. A TIME is seconds, or has ms, s, m, h or d. Defaults are in "
          "brackets.\n",
          out);
    for (const config_flag *flag = flags; flag < flags + FLAG_COUNT; flag++) {
        if (!flag->name) {
            fprintf(out, "\n%s:\n", flag->help);
            continue;
        }
        fprintf(out, "  --%s %-*s %s", flag->name, 23 - (int)strlen(flag->name), flag->value_name,
                flag->help);
        const size_t *count =
            flag->kind == COUNT ? (const void *)((const char *)&from_api + flag->offset) : NULL;
        if (flag->fallback)
            fprintf(out, " (%s)", flag->fallback);
        else if (count && *count)
            fprintf(out, " (%zu)", *count);
        fputc('\n', out);
    }
}
