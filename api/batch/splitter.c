/* The splitter of batch.h. It tells a body's encoding and form from its start, and then finds where each item
 * begins and ends. */
#include "batch/envelope.h"
#include "formats/common/scan.h"
#include "request/form.h"
#include "json/field.h"
#include "json/scan.h"

#include <stdlib.h>

enum {
    /* The form is told from this much of the body. More would hold the first items back for longer. */
    HEAD_SIZE = 4096,
    MARK_SIZE = 3, /* the longest byte-order mark, which is UTF-8's */
};

typedef enum {
    FORM_UNKNOWN,
    FORM_LINES,
    FORM_JOINED_LINES, /* which curl -d may have run together */
    FORM_INDENTED,     /* requests that each span lines, as an editor or jq writes them */
    FORM_ENVELOPE
} batch_form;
typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG } encoding;

struct batch_splitter {
    batch_envelope envelope; /* also holds the handler */
    batch_form form;
    bool declared_json, curl_default_type, stopped;
    problem_details problem;

    /* The body is held back here until its encoding and form are known. */
    bool started;
    char head[HEAD_SIZE];
    size_t head_size;

    encoding encoding;
    uint64_t offset;      /* of the next byte */
    char first_half;      /* of a UTF-16 unit */
    batch_range line;     /* without the space around it */
    json_nesting nesting; /* of that line */
};

static bool type_has(api_bytes content_type, const char *word) {
    char type[80] = {0};
    if (content_type.size)
        memcpy(type, content_type.data,
               content_type.size < sizeof type ? content_type.size : sizeof type - 1);
    return strcasestr(type, word);
}

batch_splitter *batch_splitter_new(api_bytes content_type, batch_item_handler *on_item, void *context) {
    batch_splitter *splitter = calloc(1, sizeof *splitter);
    if (!splitter)
        return NULL;
    splitter->envelope.on_item = on_item;
    splitter->envelope.context = context;
    splitter->form =
        type_has(content_type, "ndjson") || type_has(content_type, "jsonl") ? FORM_LINES : FORM_UNKNOWN;
    splitter->declared_json = type_has(content_type, "json");
    splitter->curl_default_type = is_curl_default_type(content_type);
    return splitter;
}

void batch_splitter_free(batch_splitter *splitter) {
    free(splitter);
}

static char narrow(encoding e, char first, char second) {
    char low = e == UTF16_LITTLE ? first : second;
    char high = e == UTF16_LITTLE ? second : first;
    return high || low & 0x80 ? '?' : low;
}

/* Sets the encoding, and returns the size of the byte-order mark. JSON starts with an ASCII character. */
static size_t read_mark(batch_splitter *splitter) {
    const char *h = splitter->head;
    if (splitter->head_size < 2)
        return 0;
    bool little = memcmp(h, "\xFF\xFE", 2) == 0;
    bool big = memcmp(h, "\xFE\xFF", 2) == 0;
    if (little || (h[0] && !h[1]))
        splitter->encoding = UTF16_LITTLE;
    else if (big || (!h[0] && h[1]))
        splitter->encoding = UTF16_BIG;
    else
        splitter->encoding = UTF8;
    if (little || big)
        return 2;
    return memcmp(h, "\xEF\xBB\xBF", MARK_SIZE) == 0 ? MARK_SIZE : 0;
}

/* A first line that is only broken has another request after it, at the very start of a line. */
static bool first_request_spans_lines(api_bytes text) {
    json_nesting nesting = {0};
    text = text_trim(text);
    const api_bytes first = scan_line(&text);
    for (size_t i = 0; i < first.size; i++)
        nesting_step(&nesting, first.data[i]);
    while (scan_char(&text, '\n') || scan_char(&text, '\r'))
        continue;
    return scan_peek(first) == '{' && nesting.depth && !nesting.in_string && text.size && *text.data != '{';
}

static batch_form form_of_requests(const batch_splitter *splitter, api_bytes text) {
    if (first_request_spans_lines(text))
        return FORM_INDENTED;
    return splitter->curl_default_type && could_be_flattened(text) ? FORM_JOINED_LINES : FORM_LINES;
}

static bool names_design(api_bytes key) {
    return json_key_is(key, "curve") || json_key_is(key, "surface") || json_key_is(key, "points") ||
           json_key_is(key, "file");
}

/* The keys of the first object tell the form, since clients often send either under the other's type. */
static batch_form sniff_form(const batch_splitter *splitter, size_t from) {
    char text[HEAD_SIZE];
    size_t size = 0;
    size_t width = splitter->encoding == UTF8 ? 1 : 2;
    for (size_t i = from; i + width <= splitter->head_size; i += width)
        text[size++] = width == 1 ? splitter->head[i]
                                  : narrow(splitter->encoding, splitter->head[i], splitter->head[i + 1]);

    json_nesting nesting = {0};
    char previous = 0; /* outside strings, and not space */
    api_bytes key = {0};
    for (size_t i = 0; i < size; i++) {
        const bool first_value_has_ended = previous && !nesting.depth && !nesting.in_string;
        if (first_value_has_ended)
            break;
        bool was_in_string = nesting.in_string;
        nesting_step(&nesting, text[i]);
        if (was_in_string || is_json_space(text[i])) {
            if (was_in_string && nesting.in_string)
                key.size++;
            continue;
        }
        if (text[i] == '"')
            key = (api_bytes){text + i + 1, 0};
        if (text[i] == '[' && !previous)
            return FORM_ENVELOPE; /* whose refusal says what to send */
        if (text[i] == ':' && nesting.depth == 1 && previous == '"') {
            if (json_key_is(key, "items") || json_key_is(key, "defaults"))
                return FORM_ENVELOPE;
            if (names_design(key))
                return form_of_requests(splitter, (api_bytes){text, size});
        }
        previous = text[i];
    }
    return splitter->declared_json ? FORM_ENVELOPE : form_of_requests(splitter, (api_bytes){text, size});
}

static bool end_line(batch_splitter *splitter) {
    batch_range line = splitter->line;
    splitter->line.size = 0;
    splitter->nesting = (json_nesting){0};
    return !line.size || splitter->envelope.on_item(splitter->envelope.context, line);
}

static bool step(batch_splitter *splitter, body_unit unit) {
    if (splitter->form == FORM_ENVELOPE)
        return envelope_step(&splitter->envelope, unit, &splitter->problem);
    const bool in_request = splitter->nesting.depth || splitter->nesting.in_string;
    if ((unit.c == '\n' || unit.c == '\r') && !(splitter->form == FORM_INDENTED && in_request))
        return end_line(splitter);
    if (splitter->form != FORM_LINES) {
        if (unit.c == '{' && !in_request && !end_line(splitter))
            return false;
        nesting_step(&splitter->nesting, unit.c);
    }
    if (!is_json_space(unit.c)) {
        splitter->line.offset = splitter->line.size ? splitter->line.offset : unit.from;
        splitter->line.size = unit.to - splitter->line.offset;
    }
    return true;
}

static void split(batch_splitter *splitter, const char *bytes, size_t size) {
    for (size_t i = 0; i < size && !splitter->stopped; i++) {
        uint64_t at = splitter->offset++;
        if (splitter->encoding == UTF8)
            splitter->stopped = !step(splitter, (body_unit){bytes[i], at, at + 1});
        else if (at % 2)
            splitter->stopped =
                !step(splitter, (body_unit){narrow(splitter->encoding, splitter->first_half, bytes[i]),
                                            at - 1, at + 1});
        else
            splitter->first_half = bytes[i];
    }
}

static void start(batch_splitter *splitter) {
    size_t mark = read_mark(splitter);
    if (splitter->form == FORM_UNKNOWN)
        splitter->form = sniff_form(splitter, mark);
    splitter->started = true;
    splitter->offset = mark;
    split(splitter, splitter->head + mark, splitter->head_size - mark);
}

bool batch_feed(batch_splitter *splitter, api_bytes chunk) {
    size_t held = 0;
    if (!splitter->started && chunk.size) {
        size_t wanted = (splitter->form == FORM_UNKNOWN ? HEAD_SIZE : MARK_SIZE) - splitter->head_size;
        held = chunk.size < wanted ? chunk.size : wanted;
        memcpy(splitter->head + splitter->head_size, chunk.data, held);
        splitter->head_size += held;
        if (held == wanted)
            start(splitter);
    }
    if (held < chunk.size)
        split(splitter, chunk.data + held, chunk.size - held);
    return !splitter->stopped;
}

bool batch_finish(batch_splitter *splitter) {
    if (!splitter->started)
        start(splitter);
    if (!splitter->stopped)
        splitter->stopped =
            !(splitter->form == FORM_ENVELOPE ? envelope_finish(&splitter->envelope, &splitter->problem)
                                              : end_line(splitter));
    return !splitter->stopped;
}

api_response batch_problem(const batch_splitter *splitter) {
    return splitter->problem.code ? problem_response(&splitter->problem)
                                  : api_problem("worker_failed", "the batch could not be taken in");
}

bool batch_is_envelope(const batch_splitter *splitter) {
    return splitter->form == FORM_ENVELOPE;
}

batch_range batch_defaults_range(const batch_splitter *splitter) {
    return splitter->envelope.defaults;
}
