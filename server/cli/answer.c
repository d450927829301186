#include "cli/answer.h"

#include "cli/progress.h"
#include "config/cpus.h"
#include "pool/peek.h"
#include "pool/sharing/runner.h"

#include <signal.h>

/* Work that ends sooner shows no progress, which would only flicker. */
enum { PROGRESS_AFTER_MS = 100 };

static core_account cores = {.fd = -1};
static share_journal journal = {.fd = -1};

/* The helpers stand in for workers, so this process is a pool of one place with the other cores idle. Where
 * that cannot be set up, it works alone. */
void work_begin(const cli_arguments *arguments) {
    if (!arguments->quiet)
        progress_begin(PROGRESS_AFTER_MS);
    if (!cores_create(&cores, 1) || !journal_attach(&journal, journal_create_file()))
        return;
    signal(SIGCHLD, SIG_DFL); /* a parent may have left it ignored, and then no helper could be waited for */
    const size_t workers = arguments->workers ? arguments->workers : usable_cpus();
    cores_set_idle(&cores, (int)workers - 1);
    sharing_begin(&(sharing_config){.cores = &cores, .journal = &journal, .on_progress = progress_update});
}

void work_end(void) {
    if (journal.head)
        sharing_end();
    journal_close(&journal);
    cores_close(&cores);
    progress_end();
}

static bool has_member(api_bytes body, const char *name) {
    const api_bytes value = peek_member(body, name);
    return value.size && value.data[0] != 'n'; /* null */
}

/* `fit` takes a JSON request for any route, as a batch does. */
static api_route route_for(api_bytes body) {
    if (has_member(body, "stock"))
        return API_CUT;
    if (has_member(body, "surface"))
        return API_SURFACE;
    return has_member(body, "points") && !has_member(body, "curve") ? API_SPLINE : API_FIT;
}

cli_answer answer_input(const cli_arguments *arguments, input *source) {
    cli_answer answer = {.route = arguments->route};
    const size_t most_bytes = arguments->max_file_bytes;
    if (!input_read_on(source, most_bytes + 1)) {
        answer.code = CLI_FILE_ERROR;
        return answer;
    }
    if (source->chunk.size > most_bytes) {
        say("%s is over %zu bytes; raise --max-body-bytes", source->name, most_bytes);
        answer.code = CLI_BAD_INPUT;
        return answer;
    }
    if (answer.route == API_FIT)
        answer.route = route_for(input_chunk(source));
    if (answer.route != arguments->route && !arguments_check(arguments, answer.route)) {
        answer.code = CLI_USAGE;
        return answer;
    }
    answer.response = api_handle(&(api_request){.route = answer.route,
                                                .body = input_chunk(source),
                                                .query = {arguments->query.data, arguments->query.size},
                                                .limits = arguments->limits,
                                                .on_notice = say_notice});
    answer.code = exit_code_for(&answer.response);
    return answer;
}

/* What api_response.paths counts. */
static const char *path_noun(api_route route) {
    if (route == API_CUT)
        return "block";
    return route == API_SURFACE ? "strip" : "path";
}

void say_summary(const cli_answer *answer) {
    const api_response *totals = &answer->response;
    say("%zu %s%s, %zu piece%s, max deviation %.3g, %zu warning%s, %.1f ms", totals->paths,
        path_noun(answer->route), plural(totals->paths), totals->pieces, plural(totals->pieces),
        totals->max_deviation, totals->warnings, plural(totals->warnings),
        totals->parse_ms + totals->solve_ms + totals->print_ms);
}
