#include "jobs/command.h"

#include "base/problem.h"
#include "jobs/jobs.h"
#include "store/location.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>

enum { EXIT_USAGE = 2, TIME_TEXT_SIZE = 32 };

static const char HELP[] =
    "Usage: elasticad jobs list [--database PATH|URL]\n"
    "       elasticad jobs cancel [--database PATH|URL] ID...\n\n"
    "Works on the job database itself, whether or not a daemon runs. Without --database or "
    "ELASTICA_DATABASE,\n"
    "that is the daemon's default, $XDG_STATE_HOME/elastica/jobs.db.\n\n"
    "  list    prints a line for each stored job, the oldest first. Times are UTC\n"
    "  cancel  stops jobs, and deletes them with their results, as DELETE /v1/jobs/ID does\n";

typedef struct {
    const char *action, *database;
    store_id *ids;
    size_t id_count;
    bool help;
} jobs_arguments;

__attribute__((format(printf, 1, 2))) static bool complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("elasticad: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return false;
}

/* A word that is refused is not quoted: it may be part of a --database that lacked its quotes. */
static bool read_word(jobs_arguments *asked, const char *word) {
    if (*word == '-')
        return complain("unknown flag %.*s; see elasticad jobs --help", (int)strcspn(word, "="), word);
    if (!asked->action) {
        asked->action = word;
        return true;
    }
    const char *slash = strrchr(word, '/'); /* as copied from Location */
    if (strcmp(asked->action, "cancel") != 0)
        return complain("only jobs cancel takes further words; see elasticad jobs --help");
    return store_id_from(bytes_of(slash ? slash + 1 : word), &asked->ids[asked->id_count++]) ||
           complain("a job's id is 32 hexadecimal digits, as elasticad jobs list prints it");
}

static bool read_arguments(jobs_arguments *asked, int argc, char **argv) {
    static const char joined[] = "--database=";
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0 || strcmp(argv[i], "help") == 0)
            asked->help = true;
        else if (strncmp(argv[i], joined, strlen(joined)) == 0)
            asked->database = argv[i] + strlen(joined);
        else if (strcmp(argv[i], "--database") == 0)
            asked->database = ++i < argc ? argv[i] : "";
        else if (!read_word(asked, argv[i]))
            return false;
    }
    if (asked->help)
        return true;
    if (asked->database && !*asked->database)
        return complain("--database needs a value");
    if (asked->action && strcmp(asked->action, "cancel") == 0)
        return asked->id_count > 0 || complain("jobs cancel needs an id; elasticad jobs list prints them");
    return (asked->action && strcmp(asked->action, "list") == 0) ||
           complain("jobs needs list or cancel; see elasticad jobs --help");
}

static const char *time_text(uint64_t ms, char text[TIME_TEXT_SIZE]) {
    const time_t seconds = (time_t)(ms / 1000);
    struct tm parts;
    if (ms == 0 || !gmtime_r(&seconds, &parts))
        return "-";
    strftime(text, TIME_TEXT_SIZE, "%Y-%m-%dT%H:%M:%SZ", &parts);
    return text;
}

/* A key is printable ASCII, and comes last since it may have spaces. */
static void print_job(void *unused, const job_listing *job) {
    (void)unused;
    char created[TIME_TEXT_SIZE];
    char expires[TIME_TEXT_SIZE];
    const job_progress *progress = &job->progress;
    const api_bytes key = job->key.size ? job->key : bytes_of("-");
    printf("%s  %-7s %9" PRIu64 " %9" PRIu64 " %9" PRIu64 " %12" PRIu64 "  %-20s  %-20s  %.*s\n",
           progress->id.text, job_state(progress), progress->total, progress->done, progress->failed,
           job->bytes, time_text(job->created_ms, created), time_text(job->expires_ms, expires),
           (int)key.size, key.data);
}

static bool list_jobs(job_store *database) {
    printf("%-32s  %-7s %9s %9s %9s %12s  %-20s  %-20s  %s\n", "ID", "STATE", "TOTAL", "DONE", "FAILED",
           "BYTES", "CREATED", "EXPIRES", "KEY");
    return store_list(database, print_job, NULL) == STORE_OK &&
           (fflush(stdout) == 0 || complain("cannot write the list"));
}

static bool cancel_jobs(job_store *database, const jobs_arguments *asked) {
    bool all_found = true;
    for (size_t i = 0; i < asked->id_count && !database->db.fault; i++) {
        const store_status status = store_delete(database, &asked->ids[i]);
        if (status == STORE_OK)
            printf("cancelled %s\n", asked->ids[i].text);
        else if (status == STORE_MISSING)
            all_found = complain("there is no job %s", asked->ids[i].text);
    }
    return all_found && !database->db.fault;
}

static bool carry_out(const jobs_arguments *asked) {
    const char *variable = getenv("ELASTICA_DATABASE");
    daemon_settings chosen = {.database = asked->database};
    if (!chosen.database && variable && *variable)
        chosen.database = variable;
    char default_path[PATH_MAX];
    const store_config config = {.location = jobs_database(&chosen, default_path), .must_exist = true};
    const char *fault = location_fault(config.location);
    if (fault)
        return complain("cannot use --database: %s", fault);

    job_store database = store_new(&config);
    const bool ok = store_connect(&database) == STORE_OK &&
                    (asked->id_count ? cancel_jobs(&database, asked) : list_jobs(&database));
    if (database.db.fault)
        complain("%s", database.db.error);
    store_disconnect(&database);
    return ok;
}

int jobs_command(int argc, char **argv) {
    jobs_arguments asked = {.ids = calloc((size_t)argc, sizeof *asked.ids)};
    int status = EXIT_SUCCESS;
    if (!asked.ids)
        status = EXIT_FAILURE;
    else if (!read_arguments(&asked, argc, argv))
        status = EXIT_USAGE;
    else if (asked.help)
        fputs(HELP, stdout);
    else
        status = carry_out(&asked) ? EXIT_SUCCESS : EXIT_FAILURE;
    free(asked.ids);
    return status;
}
