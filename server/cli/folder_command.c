/* Each file is a share, so small files run side by side and a large one divides further. Only this process
 * writes, in the order of the inputs. */
#include "cli/folder_command.h"

#include "base/clock.h"
#include "cli/answer.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "shares.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A guess that makes any two files worth two cores. */
enum { MS_A_FILE = 10 };

typedef struct {
    const cli_arguments *arguments;
    char **targets; /* the output's path for each input */
    size_t failed;
    cli_exit last_failure;
} folder_run;

/* "parts/rib.dxf" becomes "folder/rib.json". NULL without memory. */
static char *target_for(const cli_arguments *arguments, const char *input_path) {
    const char *name = basename(input_path);
    const char *dot = strrchr(name, '.');
    const size_t stem_size = dot && dot != name ? (size_t)(dot - name) : strlen(name);
    const char *folder = arguments->output;
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    char *target;
    const int size = asprintf(&target, "%s%s%.*s.%s", folder, separator, (int)stem_size, name,
                              arguments->format ? arguments->format : "json");
    return size < 0 ? NULL : target;
}

static int by_text(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

/* A file by its device and inode, whatever its names. */
static char *identity_of(const char *path) {
    struct stat file;
    char *identity;
    if (stat(path, &file) != 0 ||
        asprintf(&identity, "%jx:%jx", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino) < 0)
        return NULL;
    return identity;
}

static bool check_targets_differ(const folder_run *run, char **sorted) {
    const size_t count = run->arguments->input_count;
    memcpy((void *)sorted, (void *)run->targets, count * sizeof *sorted);
    qsort((void *)sorted, count, sizeof *sorted, by_text);
    for (size_t i = 1; i < count; i++) {
        if (strcmp(sorted[i - 1], sorted[i]) == 0) {
            say("two inputs would both be written to %s; rename one, or give them different folders",
                sorted[i]);
            return false;
        }
    }
    return true;
}

static bool check_inputs_stay(const folder_run *run, char **identities) {
    const cli_arguments *arguments = run->arguments;
    size_t known = 0;
    for (size_t i = 0; i < arguments->input_count; i++) {
        identities[known] = identity_of(arguments->inputs[i]);
        if (identities[known])
            known++;
    }
    qsort((void *)identities, known, sizeof *identities, by_text);
    bool stay = true;
    for (size_t i = 0; i < arguments->input_count && stay; i++) {
        char *identity = identity_of(run->targets[i]);
        stay =
            !identity || !bsearch((void *)&identity, (void *)identities, known, sizeof *identities, by_text);
        if (!stay)
            say("the output would replace the input, %s; name another folder", run->targets[i]);
        free(identity);
    }
    while (known)
        free(identities[--known]);
    return stay;
}

/* Names the outputs, and makes their folder. Nothing is written unless all names are sound. */
static cli_exit prepare_targets(folder_run *run) {
    const cli_arguments *arguments = run->arguments;
    char **scratch = calloc(arguments->input_count, sizeof *scratch);
    bool has_memory = scratch && run->targets;
    for (size_t i = 0; has_memory && i < arguments->input_count; i++) {
        run->targets[i] = target_for(arguments, arguments->inputs[i]);
        has_memory = run->targets[i];
    }
    cli_exit code = CLI_DONE;
    if (!has_memory) {
        say("%s", strerror(ENOMEM));
        code = CLI_INTERNAL_ERROR;
    } else if (!check_targets_differ(run, scratch) || !check_inputs_stay(run, scratch)) {
        code = CLI_USAGE;
    } else if (!output_make_folder(arguments->output)) {
        code = CLI_FILE_ERROR;
    }
    free((void *)scratch);
    return code;
}

static cli_answer answer_file(const cli_arguments *arguments, const char *path) {
    cli_answer answer = {.code = CLI_FILE_ERROR};
    input source = {0};
    if (input_open(&source, path) && input_read(&source, arguments->max_item_bytes + 1)) {
        if (input_is_batch(&source)) {
            say("this is a batch; give it on its own, with a file for its results");
            answer.code = CLI_USAGE;
        } else {
            answer = answer_input(arguments, &source);
        }
    }
    input_close(&source);
    return answer;
}

/* The bytes are the answer, the size of what was said, that text, and the body. */
static void work_file(const void *context, size_t index, share_bytes *bytes) {
    const cli_arguments *arguments = ((const folder_run *)context)->arguments;
    byte_buffer said = {0};
    say_into(&said);
    cli_answer answer = answer_file(arguments, arguments->inputs[index]);
    say_into(NULL);
    share_put(bytes, &answer, sizeof answer);
    share_put(bytes, &said.size, sizeof said.size);
    share_put(bytes, said.data, said.size);
    if (answer.code == CLI_DONE)
        share_put(bytes, answer.response.body, answer.response.size);
    api_response_free(&answer.response);
    buffer_release(&said);
}

static bool write_file(const char *path, const void *body, size_t size) {
    cli_output file = {0};
    const bool written = output_open(&file, path) && output_write(&file, body, size) && output_commit(&file);
    output_close(&file);
    return written;
}

static bool take_file(void *context, size_t index, share_bytes *bytes) {
    folder_run *run = context;
    cli_answer answer;
    size_t said_size;
    share_get(bytes, &answer, sizeof answer);
    share_get(bytes, &said_size, sizeof said_size);
    const char *said = (const char *)bytes->data + bytes->read;
    const char *body = said + said_size;

    say_about(run->arguments->inputs[index]);
    for (; said < body; said += strlen(said) + 1)
        say("%s", said);
    if (answer.code == CLI_DONE && !write_file(run->targets[index], body, answer.response.size))
        answer.code = CLI_FILE_ERROR;
    if (answer.code != CLI_DONE) {
        run->failed++;
        run->last_failure = answer.code;
        progress_count_failure();
    } else if (!run->arguments->quiet) {
        say_summary(&answer);
    }
    say_about(NULL);
    return true;
}

static cli_exit answer_files(folder_run *run) {
    const size_t count = run->arguments->input_count;
    const double started_ms = now_ms();
    work_begin(run->arguments);
    const bool has_memory = run_shares(&(share_round){.count = count,
                                                      .context = run,
                                                      .work = work_file,
                                                      .take = take_file,
                                                      .expected_ms = MS_A_FILE * (double)count,
                                                      .noun = "files"});
    work_end();
    if (!has_memory) {
        say("%s", strerror(ENOMEM));
        return CLI_INTERNAL_ERROR;
    }
    if (!run->arguments->quiet || run->failed)
        say("%zu file%s, %zu failed, %.2f s", count, plural(count), run->failed,
            (now_ms() - started_ms) / 1e3);
    if (!run->failed)
        return CLI_DONE;
    return count == 1 ? run->last_failure : CLI_ITEMS_FAILED;
}

cli_exit run_folder_command(const cli_arguments *arguments) {
    folder_run run = {.arguments = arguments, .targets = calloc(arguments->input_count, sizeof *run.targets)};
    cli_exit code = prepare_targets(&run);
    if (code == CLI_DONE)
        code = answer_files(&run);
    for (size_t i = 0; run.targets && i < arguments->input_count; i++)
        free(run.targets[i]);
    free((void *)run.targets);
    return code;
}
