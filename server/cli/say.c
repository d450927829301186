#include "cli/say.h"

#include "cli/progress.h"

#include <cJSON.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *meaning, *codes[4];
} exits[] = {
    [CLI_DONE] = {"every promise holds", {NULL}},
    [CLI_NOT_MET] = {"the tolerance or a limit cannot be met, or the solver did not converge",
                     {"tolerance_not_met", "limits_not_met", "not_converged"}},
    [CLI_USAGE] = {"the command line is wrong", {NULL}},
    [CLI_BAD_INPUT] = {"the input is malformed, invalid or too large",
                       {"malformed", "invalid", "too_large", "unsupported_media_type"}},
    [CLI_FILE_ERROR] = {"a file could not be read or written", {"storage_full"}},
    [CLI_TIMEOUT] = {"the time ran out", {"timeout"}},
    [CLI_ITEMS_FAILED] = {"some items of a batch, or some of several files, failed; the rest was written",
                          {NULL}},
    [CLI_INTERNAL_ERROR] = {"a fault of the program or the machine", {NULL}},
};

cli_exit exit_code_for(const api_response *response) {
    if (!response->code)
        return CLI_DONE;
    for (cli_exit e = CLI_DONE; e < CLI_INTERNAL_ERROR; e++)
        for (size_t i = 0; i < 4 && exits[e].codes[i]; i++)
            if (strcmp(exits[e].codes[i], response->code) == 0)
                return e;
    return CLI_INTERNAL_ERROR;
}

void print_exit_codes(void) {
    printf("\nExit codes:\n");
    for (cli_exit e = CLI_DONE; e <= CLI_INTERNAL_ERROR; e++)
        printf("  %d  %s\n", (int)e, exits[e].meaning);
}

static byte_buffer *held_lines;
static const char *subject;

void say_into(byte_buffer *lines) {
    held_lines = lines;
}

void say_about(const char *name) {
    subject = name;
}

static void replace_controls(char *text) {
    for (unsigned char *at = (unsigned char *)text; *at; at++) {
        if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0) /* U+0080 to U+009F */
            memset(at, '?', 2);
        if (*at < ' ' || *at == 0x7F)
            *at = '?';
    }
}

void say(const char *format, ...) {
    char text[1200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (held_lines) {
        buffer_append(held_lines, text, strlen(text) + 1);
        return;
    }
    char line[sizeof text + 400];
    snprintf(line, sizeof line, "elasticad: %.360s%s%s", subject ? subject : "", subject ? ": " : "", text);
    replace_controls(line);
    progress_print_above(line);
}

void say_notice(void *context, api_notice kind, const char *text) {
    (void)context;
    say("%s%s", kind == API_WARNING ? "warning: " : "", text);
}

void describe_failure(const api_response *failure, char *text, size_t size) {
    cJSON *json = cJSON_ParseWithLength(failure->body, failure->size);
    const cJSON *of_item = cJSON_GetObjectItemCaseSensitive(json, "error");
    const char *detail =
        cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(of_item ? of_item : json, "detail"));
    snprintf(text, size, "%s", detail ? detail : failure->code);
    cJSON_Delete(json);
}
