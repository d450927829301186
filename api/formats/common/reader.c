#include "formats/common/reader.h"

#include "formats/common/plane.h"
#include "formats/common/scan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Enough to read any input once, and to reach max_points through references. */
enum { WORK_PER_INPUT_BYTE = 16, WORK_PER_POINT = 512 };

/* Holds the longest warning with its subject. */
enum { MAX_SENTENCE_SIZE = 256 };

void reader_start(file_reader *reader, size_t input_size, const read_options *options, flat_drawing *into,
                  read_error *error) {
    *reader = (file_reader){.options = options, .into = into, .error = error};
    reader->work_left =
        (double)input_size * WORK_PER_INPUT_BYTE + (double)options->max_points * WORK_PER_POINT;
}

void reader_warn(file_reader *reader, const char *pattern, const char *subject) {
    reader_tally wanted = {.pattern = pattern};
    /* An input can name any number of subjects; half the tallies are kept for the fixed patterns. */
    for (int attempt = 0; attempt < 2; attempt++) {
        if (subject)
            memcpy(wanted.subject, subject, strnlen(subject, sizeof wanted.subject - 1) + 1);
        wanted.subject[sizeof wanted.subject - 1] = '\0';
        for (reader_tally *tally = reader->tallies; tally < reader->tallies + reader->tally_count; tally++) {
            if (strcmp(tally->subject, wanted.subject) == 0 && strcmp(tally->pattern, pattern) == 0) {
                tally->count++;
                return;
            }
        }
        if (!subject || reader->tally_count < MAX_WARNING_KINDS / 2)
            break;
        subject = "other";
    }
    wanted.count = 1;
    if (reader->tally_count < MAX_WARNING_KINDS)
        reader->tallies[reader->tally_count++] = wanted;
}

static void spell(const reader_tally *tally, char sentence[MAX_SENTENCE_SIZE]) {
    char count[24];
    (void)snprintf(count, sizeof count, "%zu", tally->count);
    size_t size = 0;
    bool shown = true;
    for (const char *p = tally->pattern; *p; p++) {
        if (*p == '{' || *p == '|' || *p == '}') {
            shown = *p == '}' || (*p == '{') == (tally->count == 1);
            continue;
        }
        const char letter[] = {*p, '\0'};
        const char *part = *p == '#' ? count : *p == '@' ? tally->subject : letter;
        while (shown && *part && size + 1 < MAX_SENTENCE_SIZE)
            sentence[size++] = *part++;
    }
    sentence[size] = '\0';
}

static bool fail_as_empty(file_reader *reader) {
    char reasons[sizeof reader->error->detail] = "";
    size_t size = 0;
    for (size_t i = 0; i < reader->into->warning_count; i++) {
        const char *warning = reader->into->warnings[i];
        if (size + strlen(warning) + 40 < sizeof reasons)
            size += (size_t)snprintf(reasons + size, sizeof reasons - size, " %s", warning);
    }
    return reader_invalid(reader, "The input holds no curve to fit.%s", reasons);
}

bool reader_flush_warnings(file_reader *reader) {
    for (size_t i = 0; i < reader->tally_count; i++) {
        char sentence[MAX_SENTENCE_SIZE];
        spell(&reader->tallies[i], sentence);
        if (!drawing_warn(reader->into, "%s", sentence))
            return reader_no_memory(reader);
    }
    reader->tally_count = 0;
    return true;
}

bool reader_finish(file_reader *reader) {
    reader->line = 0;
    return reader_flush_warnings(reader) && (reader->into->path_count > 0 || fail_as_empty(reader));
}

bool reader_spend_points(file_reader *reader, size_t count) {
    reader->into->point_count += count;
    return reader->into->point_count <= reader->options->max_points ||
           reader_fail(reader, "too_large", "The input comes to more than %zu points. Send it in parts.",
                       reader->options->max_points);
}

bool reader_spend_work(file_reader *reader, size_t bytes) {
    reader->work_left -= (double)bytes;
    return reader->work_left >= 0 ||
           reader_fail(reader, "too_large",
                       "The file's references or rules expand to far more than its size. Simplify it.");
}

double reader_choose_unit(file_reader *reader, double millimetres) {
    if (reader->options->units)
        millimetres = unit_millimetres(reader->options->units);
    reader->into->millimetres = millimetres > 0;
    return millimetres > 0 ? millimetres : 1;
}

bool reader_add_path(file_reader *reader, drawing_path path, const elastica_error *why) {
    if (!path.curve)
        return reader_fail(reader, why->status == ELASTICA_INVALID ? "invalid" : "too_large", "%s",
                           why->message);
    if (!drawing_add_path(reader->into, path))
        return reader_no_memory(reader);
    return reader_spend_work(reader,
                             WORK_PER_STORED_BYTE * (text_of(path.name).size + text_of(path.layer).size));
}

void *reader_grow(file_reader *reader, void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    size_t wanted = 2 * *capacity + 16;
    void *grown = reallocarray(items, wanted, item_size);
    if (!grown) {
        (void)reader_no_memory(reader);
        return items;
    }
    *capacity = wanted;
    return grown;
}
