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

void reader_start(reader *r, size_t input_size, const read_options *options, drawing *into,
                  read_error *error) {
    *r = (reader){.options = options, .into = into, .error = error};
    r->work_left = (double)input_size * WORK_PER_INPUT_BYTE + (double)options->max_points * WORK_PER_POINT;
}

void reader_warn(reader *r, const char *pattern, const char *subject) {
    reader_tally wanted = {.pattern = pattern};
    /* An input can name any number of subjects; half the tallies are kept for the fixed patterns. */
    for (int attempt = 0; attempt < 2; attempt++) {
        if (subject)
            memcpy(wanted.subject, subject, strnlen(subject, sizeof wanted.subject - 1) + 1);
        wanted.subject[sizeof wanted.subject - 1] = '\0';
        for (reader_tally *t = r->tallies; t < r->tallies + r->tally_count; t++) {
            if (strcmp(t->subject, wanted.subject) == 0 && strcmp(t->pattern, pattern) == 0) {
                t->count++;
                return;
            }
        }
        if (!subject || r->tally_count < MAX_WARNING_KINDS / 2)
            break;
        subject = "other";
    }
    wanted.count = 1;
    if (r->tally_count < MAX_WARNING_KINDS)
        r->tallies[r->tally_count++] = wanted;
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

static bool fail_as_empty(reader *r) {
    char reasons[sizeof r->error->detail] = "";
    size_t size = 0;
    for (size_t i = 0; i < r->into->warning_count; i++) {
        const char *warning = r->into->warnings[i];
        if (size + strlen(warning) + 40 < sizeof reasons)
            size += (size_t)snprintf(reasons + size, sizeof reasons - size, " %s", warning);
    }
    return reader_invalid(r, "The input holds no curve to fit.%s", reasons);
}

bool reader_flush_warnings(reader *r) {
    for (size_t i = 0; i < r->tally_count; i++) {
        char sentence[MAX_SENTENCE_SIZE];
        spell(&r->tallies[i], sentence);
        if (!drawing_warn(r->into, "%s", sentence))
            return reader_no_memory(r);
    }
    r->tally_count = 0;
    return true;
}

bool reader_finish(reader *r) {
    r->line = 0;
    return reader_flush_warnings(r) && (r->into->path_count > 0 || fail_as_empty(r));
}

bool reader_spend_points(reader *r, size_t count) {
    r->into->point_count += count;
    return r->into->point_count <= r->options->max_points ||
           reader_fail(r, "too_large", "The input comes to more than %zu points. Send it in parts.",
                       r->options->max_points);
}

bool reader_spend_work(reader *r, size_t bytes) {
    r->work_left -= (double)bytes;
    return r->work_left >= 0 ||
           reader_fail(r, "too_large",
                       "The file's references or rules expand to far more than its size. Simplify it.");
}

double reader_choose_unit(reader *r, double millimetres) {
    if (r->options->units)
        millimetres = unit_millimetres(r->options->units);
    r->into->millimetres = millimetres > 0;
    return millimetres > 0 ? millimetres : 1;
}

bool reader_add_path(reader *r, drawing_path path, const elastica_error *why) {
    if (!path.curve)
        return reader_fail(r, why->status == ELASTICA_INVALID ? "invalid" : "too_large", "%s", why->message);
    if (!drawing_add_path(r->into, path))
        return reader_no_memory(r);
    return reader_spend_work(r, WORK_PER_STORED_BYTE * (text_of(path.name).size + text_of(path.layer).size));
}

bool reader_add_curve(reader *r, const char *name, elastica_curve *curve, const elastica_error *why) {
    return reader_add_path(r, (drawing_path){.name = name, .plane = GROUND_PLANE, .curve = curve}, why);
}

void *reader_grow(reader *r, void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    size_t wanted = 2 * *capacity + 16;
    void *grown = reallocarray(items, wanted, item_size);
    if (!grown) {
        (void)reader_no_memory(r);
        return items;
    }
    *capacity = wanted;
    return grown;
}
