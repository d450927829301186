#include "cli/arguments.h"

#include "cli/report.h"
#include "text/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_FLAGS = 80, MAX_NAME = 40, DEFAULT_BODY_BYTES = 16 << 20, MAX_WORKERS = 1024 };

typedef enum { SWITCH, TEXT, COUNT, REQUEST_SWITCH, REQUEST_VALUE } flag_kind;

typedef struct {
    char name[MAX_NAME]; /* "--max-points" */
    const char *alias;
    flag_kind kind;
    size_t offset;
    api_option option;
} flag;

#define OWN(name_, alias_, kind_, member, value_, help_)                                                     \
    {                                                                                                        \
        name_, alias_, kind_, offsetof(cli_arguments, member), {                                             \
            NULL, help_, value_                                                                              \
        }                                                                                                    \
    }

static const flag own_flags[] = {
    OWN("--output", "-o", TEXT, output, "FILE", "write here; its extension picks the format"),
    OWN("--batch", NULL, SWITCH, batch, "", "the input is a batch, even of one line"),
    OWN("--workers", NULL, COUNT, workers, "N", "processes for a batch (the usable CPUs)"),
    OWN("--max-body-bytes", NULL, COUNT, max_body_bytes, "N", "of a file or a batch's item"),
    OWN("--max-points", NULL, COUNT, limits.max_points, "N", "in a request"),
    OWN("--max-pieces", NULL, COUNT, limits.max_pieces, "N", "in an answer"),
    OWN("--max-answer-points", NULL, COUNT, limits.max_answer_points, "N", "in an answer"),
    OWN("--quiet", "-q", SWITCH, quiet, "", "no summary and no progress"),
    OWN("--help", "-h", SWITCH, help, "", "print this"),
};

/* The route's options, then our own. Returns how many. */
static size_t list_flags(api_route route, flag *flags) {
    size_t count = 0;
    for (api_option o; api_option_at(route, count, &o); count++) {
        flags[count] = (flag){.kind = *o.value ? REQUEST_VALUE : REQUEST_SWITCH, .option = o};
        snprintf(flags[count].name, MAX_NAME, "--%s", o.name);
        for (char *c = flags[count].name; (c = strchr(c, '_'));)
            *c = '-';
    }
    memcpy(flags + count, own_flags, sizeof own_flags);
    return count + sizeof own_flags / sizeof *own_flags;
}

void arguments_print_help(const cli_command *command) {
    flag flags[MAX_FLAGS];
    printf("Usage: elasticad %s [options] FILE|-\n\n%s\n\nOptions:\n", command->name, command->purpose);
    for (size_t i = 0, count = list_flags(command->route, flags); i < count; i++) {
        const flag *f = &flags[i];
        int used =
            printf("  %s%s%s %s", f->alias ? f->alias : "", f->alias ? ", " : "", f->name, f->option.value);
        printf("%*s%s\n", used < 34 ? 34 - used : 1, "", f->option.help);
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

static const flag *find_flag(const char *word, const flag *flags, size_t count, const cli_command *command) {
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

static void add_parameter(buffer *query, const char *name, const char *value) {
    buffer_printf(query, "&%s=", name);
    for (const unsigned char *c = (const unsigned char *)value; *c; c++)
        buffer_printf(query, isalnum(*c) ? "%c" : "%%%02X", *c);
}

static bool read_count(const flag *f, const char *value, size_t *count) {
    char *end;
    errno = 0;
    *count = strtoull(value, &end, 10);
    size_t highest = f->offset == offsetof(cli_arguments, workers) ? MAX_WORKERS : SIZE_MAX / 64;
    if (isdigit((unsigned char)*value) && !*end && !errno && *count >= 1 && *count <= highest)
        return true;
    say("%s must be a whole number from 1 to %zu, not \"%s\"", f->name, highest, value);
    return false;
}

/* `value` is NULL where there is none. */
static bool apply(cli_arguments *into, const flag *f, const char *value) {
    void *member = (char *)into + f->offset;
    if (f->kind != REQUEST_SWITCH && !value != (f->kind == SWITCH)) {
        say(value ? "%s takes no value" : "%s needs a value", f->name);
        return false;
    }
    if (f->kind == COUNT)
        return read_count(f, value, member);
    if (f->kind == SWITCH)
        *(bool *)member = true;
    else if (f->kind == TEXT)
        *(const char **)member = value;
    else if (strcmp(f->option.name, "format") == 0)
        into->format = value;
    else
        add_parameter(&into->query, f->option.name, value ? value : "true");
    return true;
}

static bool takes(const flag *f, const char *next) {
    if (f->kind == REQUEST_SWITCH)
        return strcmp(next, "true") == 0 || strcmp(next, "false") == 0;
    return f->kind != SWITCH;
}

static bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

static void infer_from_names(cli_arguments *a) {
    static const char *const formats[] = {"svg", "dxf", "csv", "obj"};
    for (size_t i = 0; !a->format && i < sizeof formats / sizeof *formats; i++)
        if (has_extension(a->output, formats[i]))
            a->format = formats[i];
    if (a->format && strcmp(a->format, "json") == 0)
        a->format = NULL;
    if (a->format)
        add_parameter(&a->query, "format", a->format);
    if (a->format && strcmp(a->format, "obj") == 0)
        a->route = API_SURFACE;
    a->batch |= has_extension(a->input, "ndjson") || has_extension(a->input, "jsonl");
}

/* JSON under the name of a drawing would only fail later, in the program that opens it. */
static bool check_output_name(const cli_arguments *a) {
    static const char *const foreign[] = {"dwg",  "pdf",  "ai",   "eps", "png",
                                          "svgz", "xlsx", "step", "stl", "3dm"};
    for (size_t i = 0; !a->format && i < sizeof foreign / sizeof *foreign; i++) {
        if (has_extension(a->output, foreign[i])) {
            say("cannot write .%s files; name the output %s, .csv or .json", foreign[i],
                a->route == API_SURFACE ? ".obj" : ".svg, .dxf");
            return false;
        }
    }
    return true;
}

static bool check_output_flags(const cli_arguments *a) {
    static const struct {
        const char *parameter, *flag, *format;
    } needs[] = {{"&overlay=true", "--overlay", "svg"}, {"&csv=points", "--csv", "csv"}};
    for (size_t i = 0; a->format && a->query.size && i < sizeof needs / sizeof *needs; i++) {
        const char *parameter = needs[i].parameter;
        if (strcmp(a->format, needs[i].format) != 0 &&
            memmem(a->query.data, a->query.size, parameter, strlen(parameter))) {
            say("%s needs the format %s, and the output is %s", needs[i].flag, needs[i].format, a->format);
            return false;
        }
    }
    return true;
}

bool arguments_parse(cli_arguments *into, const cli_command *command, int argc, char **argv) {
    *into = (cli_arguments){.route = command->route,
                            .output = "-",
                            .limits = api_default_limits(),
                            .max_body_bytes = DEFAULT_BODY_BYTES};
    flag flags[MAX_FLAGS];
    size_t count = list_flags(command->route, flags);
    bool options_ended = false;
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i];
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1]) {
            const flag *f = find_flag(word, flags, count, command);
            const char *value = strchr(word, '=');
            if (!f || !apply(into, f,
                             value                                   ? value + 1
                             : i + 1 < argc && takes(f, argv[i + 1]) ? argv[++i]
                                                                     : NULL))
                return false;
        } else if (into->input) {
            say("one input at a time: there is %s, and also %s", into->input, word);
            return false;
        } else {
            into->input = word;
        }
    }
    if (into->input)
        infer_from_names(into);
    else if (!into->help)
        say("name a file, or - for standard input; see elasticad %s --help", command->name);
    return into->help || (into->input && check_output_name(into) && check_output_flags(into) &&
                          arguments_check(into, into->route));
}

bool arguments_check(const cli_arguments *arguments, api_route route) {
    if (arguments->query.failed) {
        say("%s", strerror(ENOMEM));
        return false;
    }
    api_bytes query = {arguments->query.data, arguments->query.size};
    return api_check_query(&(api_request){.route = route, .query = query, .on_notice = say_notice});
}
