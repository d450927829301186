#include "cli/input.h"

#include "batch.h"
#include "cli/output_format.h"
#include "cli/say.h"

#include <errno.h>
#include <sys/stat.h>

/* The chunk grows by this much at a time, so that a small file does not take the memory of its limit. */
enum { READ_SIZE = 1 << 16 };

static bool failed(const input *in) {
    say("cannot read %s: %s", in->name, strerror(errno));
    return false;
}

bool input_open(input *in, const char *path) {
    bool standard = strcmp(path, "-") == 0;
    in->name = standard ? "standard input" : path;
    in->stream = standard ? stdin : fopen(path, "re");
    return in->stream || failed(in);
}

bool input_read(input *in, size_t size) {
    in->chunk.size = 0;
    return input_read_on(in, size);
}

bool input_read_on(input *in, size_t size) {
    while (in->chunk.size < size && !feof(in->stream)) {
        size_t wanted = size - in->chunk.size < READ_SIZE ? size - in->chunk.size : READ_SIZE;
        char *end = buffer_reserve(&in->chunk, wanted);
        if (end)
            in->chunk.size += fread(end, 1, wanted, in->stream);
        if (!end || ferror(in->stream))
            return failed(in);
    }
    return true;
}

void input_close(input *in) {
    if (in->stream && in->stream != stdin)
        fclose(in->stream);
    buffer_release(&in->chunk);
}

bool input_is_file(const input *in, const char *path) {
    struct stat ours, other;
    return fstat(fileno(in->stream), &ours) == 0 && S_ISREG(ours.st_mode) && stat(path, &other) == 0 &&
           ours.st_dev == other.st_dev && ours.st_ino == other.st_ino;
}

typedef struct {
    const char *text;
    int objects;
} first_lines;

/* In UTF-16, a zero byte stands beside each brace. */
static bool note_line(void *context, batch_range line) {
    first_lines *lines = context;
    const char *first = lines->text + line.offset;
    const char *last = first + line.size - 1;
    if (line.size < 2)
        return false;
    const bool opens = (*first ? first[0] : first[1]) == '{';
    const bool closes = (*last ? last[0] : last[-1]) == '}';
    if (!opens || (lines->objects == 0 && !closes))
        return false;
    lines->objects++;
    return lines->objects < 2;
}

bool input_is_batch(const input *in) {
    if (has_extension(in->name, "ndjson") || has_extension(in->name, "jsonl"))
        return true;
    first_lines lines = {in->chunk.data, 0};
    batch_splitter *splitter = batch_splitter_new((api_bytes){0}, note_line, &lines);
    if (!splitter)
        return false;
    if (batch_feed(splitter, input_chunk(in)))
        batch_finish(splitter);
    bool is_batch = batch_is_envelope(splitter) || lines.objects == 2;
    batch_splitter_free(splitter);
    return is_batch;
}
