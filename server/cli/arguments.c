#include "cli/arguments.h"

#include "cli/output_format.h"
#include "cli/say.h"
#include "text/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum {
    MAX_FLAGS = 80, /* room for the API's 64 options at most, and our own */
    MAX_NAME = 40,
    MAX_WORKERS = 1024, /* as for the daemon's --workers */
};

/* An item is bounded as in the daemon. A file is the user's own, and may be a large model. */
enum { DEFAULT_ITEM_BYTES = 16 << 20, DEFAULT_FILE_BYTES = 1 << 30 };

typedef enum { SWITCH, TEXT, COUNT, REQUEST_SWITCH, REQUEST_VALUE } flag_kind;

typedef struct {
    char name[MAX_NAME]; /* "--max-points" */
    const char *alias;
    flag_kind kind;
    size_t offset;
    api_option option;
} cli_flag;

#define OWN(name_, alias_, kind_, member, value_, help_)                                                     \
    {                                                                                                        \
        name_, alias_, kind_, offsetof(cli_arguments, member), {                                             \
            NULL, help_, value_                                                                              \
        }                                                                                                    \
    }

static const cli_flag own_flags[] = {
    OWN("--output", "-o", TEXT, output, "FILE|FOLDER/", "write here; a file's extension picks the format"),
    OWN("--batch", NULL, SWITCH, batch, "", "the input is a batch, even of one line"),
    OWN("--workers", NULL, COUNT, workers, "N", "how many cores to use (all that are usable)"),
    OWN("--max-body-bytes", NULL, COUNT, max_file_bytes, "N", "of a file or a batch's item"),
    OWN("--max-points", NULL, COUNT, limits.max_points, "N", "in a request"),
    OWN("--max-triangles", NULL, COUNT, limits.max_triangles, "N", "in a model"),
    OWN("--max-pieces", NULL, COUNT, limits.max_pieces, "N", "in an answer"),
    OWN("--max-answer-points", NULL, COUNT, limits.max_answer_points, "N", "in an answer"),
    OWN("--quiet", "-q", SWITCH, quiet, "", "no summary and no progress"),
    OWN("--help", "-h", SWITCH, help, "", "print this"),
};

/* The route's options, then our own. Returns how many. */
static size_t list_flags(api_route route, cli_flag *flags) {
    size_t count = 0;
    for (api_option option; api_option_at(route, count, &option); count++) {
        flags[count] = (cli_flag){.kind = *option.value ? REQUEST_VALUE : REQUEST_SWITCH, .option = option};
        snprintf(flags[count].name, MAX_NAME, "--%s", option.name);
        for (char *c = flags[count].name; (c = strchr(c, '_'));)
            *c = '-';
    }
    memcpy(flags + count, own_flags, sizeof own_flags);
    return count + sizeof own_flags / sizeof *own_flags;
}

void arguments_print_help(const cli_command *command) {
    cli_flag flags[MAX_FLAGS];
    printf("Usage: elasticad %s [options] FILE|-\n", command->name);
    printf("       elasticad %s [options] FILE... -o FOLDER/\n", command->name);
    printf("\n%s\n\nOptions:\n", command->purpose);
    for (size_t i = 0, count = list_flags(command->route, flags); i < count; i++) {
        const cli_flag *flag = &flags[i];
        int used = printf("  %s%s%s %s", flag->alias ? flag->alias : "", flag->alias ? ", " : "", flag->name,
                          flag->option.value);
        printf("%*s%s\n", used < 34 ? 34 - used : 1, "", flag->option.help);
    }
    print_exit_codes();
}

/* The query's spelling, such as --limits.max_length, works too. */
static bool same_name(const char *word, size_t size, const char *name) {
    if (!name || strlen(name) != size)
        return false;
    for (size_t i = 0; i < size; i++)
        if (word[i] != name[i] && !(i > 1 && strchr("-_.", word[i]) && strchr("-.", name[i])))
            return false;
    return true;
}

static const cli_flag *find_flag(const char *word, const cli_flag *flags, size_t count,
                                 const cli_command *command) {
    size_t size = strcspn(word, "=");
    const char *names[MAX_FLAGS];
    for (size_t i = 0; i < count; i++) {
        if (same_name(word, size, flags[i].name) || same_name(word, size, flags[i].alias))
            return &flags[i];
        names[i] = flags[i].name + 2;
    }
    char bare[MAX_NAME];
    size_t dashes = strspn(word, "-");
    snprintf(bare, sizeof bare, "%.*s", (int)(size - dashes), word + dashes);
    const char *nearest = nearest_name(bare, names, count);
    if (nearest)
        say("unknown option %s; did you mean --%s?", word, nearest);
    else
        say("unknown option %s; see elasticad %s --help", word, command->name);
    return NULL;
}

static void add_parameter(byte_buffer *query, const char *name, const char *value) {
    buffer_printf(query, "&%s=", name);
    for (const unsigned char *c = (const unsigned char *)value; *c; c++)
        buffer_printf(query, isalnum(*c) ? "%c" : "%%%02X", *c);
}

static bool read_count(const cli_flag *flag, const char *value, size_t *count) {
    char *end;
    errno = 0;
    *count = strtoull(value, &end, 10);
    size_t highest = flag->offset == offsetof(cli_arguments, workers) ? MAX_WORKERS : SIZE_MAX / 64;
    if (isdigit((unsigned char)*value) && !*end && !errno && *count >= 1 && *count <= highest)
        return true;
    say("%s must be a whole number from 1 to %zu, not \"%s\"", flag->name, highest, value);
    return false;
}

/* `value` is NULL where there is none. */
static bool apply(cli_arguments *into, const cli_flag *flag, const char *value) {
    void *member = (char *)into + flag->offset;
    const bool lacks_value = !value && flag->kind != SWITCH && flag->kind != REQUEST_SWITCH;
    const bool has_stray_value = value && flag->kind == SWITCH;
    if (lacks_value || has_stray_value) {
        say(value ? "%s takes no value" : "%s needs a value", flag->name);
        return false;
    }
    if (flag->kind == COUNT)
        return read_count(flag, value, member);
    if (flag->kind == SWITCH)
        *(bool *)member = true;
    else if (flag->kind == TEXT)
        *(const char **)member = value;
    else if (strcmp(flag->option.name, "format") == 0)
        into->format = value;
    else
        add_parameter(&into->query, flag->option.name, value ? value : "true");
    return true;
}

static bool takes(const cli_flag *flag, const char *next) {
    if (flag->kind == REQUEST_SWITCH)
        return strcmp(next, "true") == 0 || strcmp(next, "false") == 0;
    return flag->kind != SWITCH;
}

static bool names_folder(const char *path) {
    struct stat file;
    const size_t size = strlen(path);
    if (size == 0 || strcmp(path, "-") == 0)
        return false;
    return path[size - 1] == '/' || (stat(path, &file) == 0 && S_ISDIR(file.st_mode));
}

static bool check_inputs(const cli_arguments *arguments, const cli_command *command) {
    if (arguments->input_count == 0) {
        say("name a file, or - for standard input; see elasticad %s --help", command->name);
        return false;
    }
    if (arguments->input_count > 1 && !arguments->to_folder) {
        say("there is %s, and also %s: give one input, or a folder for the outputs, as in -o folder/",
            arguments->inputs[0], arguments->inputs[1]);
        return false;
    }
    for (size_t i = 0; i < arguments->input_count && arguments->to_folder; i++) {
        if (arguments->batch || strcmp(arguments->inputs[i], "-") == 0) {
            say("%s is a folder; name a file for the output of %s", arguments->output,
                arguments->batch ? "a batch" : "standard input");
            return false;
        }
    }
    return true;
}

/* Only a surface is written as OBJ, so `fit` takes its input for one. */
static bool settle_format(cli_arguments *arguments) {
    const bool is_inferred = !arguments->format && !arguments->to_folder;
    if (is_inferred)
        arguments->format = format_named_by(arguments->output);
    if (arguments->format && strcmp(arguments->format, "json") == 0)
        arguments->format = NULL;
    if (!arguments->format)
        return true;
    if (arguments->route == API_FIT && strcmp(arguments->format, "obj") == 0)
        arguments->route = API_SURFACE;
    add_parameter(&arguments->query, "format", arguments->format);
    return !is_inferred || check_format_is_written(arguments->route, arguments->format);
}

static bool read_words(cli_arguments *into, const cli_command *command, int argc, char **argv) {
    cli_flag flags[MAX_FLAGS];
    const size_t count = list_flags(command->route, flags);
    bool options_ended = false;
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i];
        if (options_ended || word[0] != '-' || !word[1]) {
            into->inputs[into->input_count++] = word;
            continue;
        }
        options_ended = strcmp(word, "--") == 0;
        if (options_ended)
            continue;
        const cli_flag *found = find_flag(word, flags, count, command);
        if (!found)
            return false;
        const char *value = strchr(word, '=');
        if (value)
            value++;
        else if (i + 1 < argc && takes(found, argv[i + 1]))
            value = argv[++i];
        if (!apply(into, found, value))
            return false;
    }
    return true;
}

bool arguments_parse(cli_arguments *into, const cli_command *command, int argc, char **argv) {
    *into = (cli_arguments){.route = command->route,
                            .inputs = calloc((size_t)argc + 1, sizeof *into->inputs),
                            .output = "-",
                            .limits = api_default_limits()};
    if (!into->inputs) {
        say("%s", strerror(ENOMEM));
        return false;
    }
    if (!read_words(into, command, argc, argv))
        return false;
    into->limits.untimed = true;
    into->max_item_bytes = into->max_file_bytes ? into->max_file_bytes : DEFAULT_ITEM_BYTES;
    if (!into->max_file_bytes)
        into->max_file_bytes = DEFAULT_FILE_BYTES;
    into->limits.max_body_bytes = into->max_file_bytes;
    into->to_folder = names_folder(into->output);
    return into->help ||
           (check_inputs(into, command) && settle_format(into) && arguments_check(into, into->route));
}

void arguments_release(cli_arguments *arguments) {
    free((void *)arguments->inputs);
    buffer_release(&arguments->query);
}

/* The route's refusal starts with the name of the option, which here is a flag. */
static void say_refusal(void *context, api_notice kind, const char *text) {
    (void)kind;
    const api_route route = *(const api_route *)context;
    const size_t first_word = strcspn(text, " ");
    bool names_option = false;
    api_option option;
    for (size_t i = 0; !names_option && api_option_at(route, i, &option); i++)
        names_option = strlen(option.name) == first_word && strncmp(option.name, text, first_word) == 0;
    say("%s%s", names_option ? "--" : "", text);
}

bool arguments_check(const cli_arguments *arguments, api_route route) {
    if (arguments->query.failed) {
        say("%s", strerror(ENOMEM));
        return false;
    }
    api_bytes query = {arguments->query.data, arguments->query.size};
    return api_check_query(
        &(api_request){.route = route, .query = query, .on_notice = say_refusal, .context = &route});
}
