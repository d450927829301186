#include "batch/intake.h"

#include "formats/common/scan.h"
#include "request/form.h"
#include "json/write.h"

#include <nettle/base64.h>
#include <stdlib.h>

enum {
    HEAD_SIZE = 4096,           /* by which a document's kind is told; as much as the splitter looks at */
    TYPE_SIZE = 80,             /* of a media type; what is cut off is only its parameters */
    ENCODED_AT_ONCE = 12 << 10, /* bytes, which make 16 KiB of base64 on the stack */
};

typedef enum { KIND_UNKNOWN, KIND_REQUESTS, KIND_FILE } document_kind;

typedef struct {
    document_kind kind;
    const char *name; /* empty for none */
    char head[HEAD_SIZE];
    size_t head_size;
    uint64_t start, size_as_sent;
    struct base64_encode_ctx encoder;
    bool could_be_flattened;
} document;

struct batch_intake {
    batch_sink sink;
    uint64_t kept;
    char type[TYPE_SIZE]; /* of the documents; empty in a form */
    form_reader *form;    /* NULL for a body that is none */
    document current;
    batch_splitter *splitter; /* of the last document that held requests */
    bool stopped;
    problem_details fault;
};

static bool keep(batch_intake *intake, api_bytes text) {
    intake->kept += text.size;
    return !text.size || intake->sink.keep(intake->sink.context, text);
}

static drawing_source source_of(api_bytes head, bool *is_known) {
    drawing_source source = SOURCE_TABLE;
    read_error ignored;
    *is_known = sniff_source(head, (api_bytes){0}, &source, &ignored);
    return source;
}

/* As far as {"name": which a binary file does not hold by chance. */
static bool opens_as_request(api_bytes line) {
    line = text_trim(line);
    if (!scan_char(&line, '{'))
        return false;
    scan_spaces(&line);
    if (!scan_char(&line, '"') || !is_letter(scan_peek(line)))
        return false;
    scan_until(&line, "\"");
    return scan_char(&line, '"') && scan_peek(text_trim(line)) == ':';
}

static bool has_request_line(api_bytes head) {
    while (head.size)
        if (opens_as_request(scan_line(&head)))
            return true;
    return false;
}

/* A broken first line of NDJSON must fail alone, though it reads as a table, as any unknown text does. A
 * binary mesh can start with any bytes, but has more NULs in a row than UTF-16 does. */
static document_kind kind_of(api_bytes head, const char *type) {
    bool is_known;
    const drawing_source source = source_of(head, &is_known);
    if (is_known && source == SOURCE_DXF)
        return KIND_FILE;
    if (has_request_line(head))
        return KIND_REQUESTS;
    if (!is_known || memmem(head.data, head.size, "\0\0\0", 3))
        return KIND_FILE;
    const bool is_declared = source == SOURCE_TABLE && strcasestr(type, "json");
    return source == SOURCE_JSON || is_declared ? KIND_REQUESTS : KIND_FILE;
}

static bool on_request(void *context, batch_range text) {
    batch_intake *intake = context;
    text.offset += intake->current.start;
    return intake->sink.on_item(intake->sink.context, text, text.size);
}

static bool open_requests(batch_intake *intake) {
    batch_splitter_free(intake->splitter);
    intake->splitter = batch_splitter_new(text_of(intake->type), on_request, intake);
    return intake->splitter || refuse_for_memory(&intake->fault);
}

static bool open_file_item(batch_intake *intake) {
    const char *name = intake->current.name;
    byte_buffer text = {0};
    json_write_string(&text, "{\"id\":", *name ? name : NULL);
    buffer_text(&text, ",\"file\":{\"base64\":\"");
    const bool ok =
        text.failed ? refuse_for_memory(&intake->fault) : keep(intake, (api_bytes){text.data, text.size});
    buffer_release(&text);
    base64_encode_init(&intake->current.encoder);
    return ok;
}

static bool add_to_file_item(batch_intake *intake, api_bytes bytes) {
    char text[BASE64_ENCODE_LENGTH(ENCODED_AT_ONCE)];
    bool ok = true;
    while (ok && bytes.size) {
        const api_bytes part = scan_take(&bytes, bytes.size < ENCODED_AT_ONCE ? bytes.size : ENCODED_AT_ONCE);
        const size_t size =
            base64_encode_update(&intake->current.encoder, text, part.size, (const uint8_t *)part.data);
        ok = keep(intake, (api_bytes){text, size});
    }
    return ok;
}

/* Of the formats, only SVG can do without line breaks. */
static bool was_flattened(const document *file) {
    bool is_known;
    return file->could_be_flattened &&
           source_of((api_bytes){file->head, file->head_size}, &is_known) != SOURCE_SVG;
}

static bool close_file_item(batch_intake *intake) {
    document *file = &intake->current;
    if (was_flattened(file))
        return refuse(&intake->fault, "malformed",
                      "This is neither a batch nor a file that is read. " CURL_DATA_HINT);
    char text[BASE64_ENCODE_FINAL_LENGTH];
    const size_t size = base64_encode_final(&file->encoder, text);
    return keep(intake, (api_bytes){text, size}) && keep(intake, text_of("\"}}")) &&
           intake->sink.on_item(intake->sink.context, (batch_range){file->start, intake->kept - file->start},
                                file->size_as_sent);
}

static bool pass_on(batch_intake *intake, api_bytes bytes) {
    if (intake->current.kind == KIND_FILE)
        return add_to_file_item(intake, bytes);
    return keep(intake, bytes) && batch_feed(intake->splitter, bytes);
}

/* A blank file in a form is still an item, so that its result says what is wrong with it. */
static bool settle_kind(batch_intake *intake) {
    document *current = &intake->current;
    const api_bytes head = {current->head, current->head_size};
    current->kind = *current->name && !text_trim(head).size && head.size < HEAD_SIZE
                        ? KIND_FILE
                        : kind_of(head, intake->type);
    const bool opened = current->kind == KIND_FILE ? open_file_item(intake) : open_requests(intake);
    return opened && pass_on(intake, head);
}

static bool refuse_envelope_with_others(batch_intake *intake) {
    return refuse(
        &intake->fault, "invalid",
        "a file that holds {\"items\": […]} must be the only one in its form; send the others apart");
}

static bool begin_document(void *context, const char *name) {
    batch_intake *intake = context;
    if (batch_intake_is_envelope(intake))
        return refuse_envelope_with_others(intake);
    intake->current = (document){.name = name,
                                 .start = intake->kept,
                                 .could_be_flattened = is_curl_default_type(text_of(intake->type))};
    return true;
}

static bool add_to_document(void *context, api_bytes bytes) {
    batch_intake *intake = context;
    document *current = &intake->current;
    current->size_as_sent += bytes.size;
    current->could_be_flattened = current->could_be_flattened && could_be_flattened(bytes);
    if (current->kind == KIND_UNKNOWN) {
        const size_t room = HEAD_SIZE - current->head_size;
        const api_bytes held = scan_take(&bytes, bytes.size < room ? bytes.size : room);
        memcpy(current->head + current->head_size, held.data, held.size);
        current->head_size += held.size;
        if (current->head_size < HEAD_SIZE)
            return true;
        if (!settle_kind(intake))
            return false;
    }
    return pass_on(intake, bytes);
}

static bool end_document(void *context) {
    batch_intake *intake = context;
    if (intake->current.kind == KIND_UNKNOWN && !settle_kind(intake))
        return false;
    if (intake->current.kind == KIND_FILE)
        return close_file_item(intake);
    if (!batch_finish(intake->splitter))
        return false;
    return !batch_intake_is_envelope(intake) || intake->current.start == 0 ||
           refuse_envelope_with_others(intake);
}

batch_intake *batch_intake_new(api_bytes content_type, batch_sink sink) {
    batch_intake *intake = calloc(1, sizeof *intake);
    if (!intake)
        return NULL;
    intake->sink = sink;
    if (!is_form(content_type)) {
        if (content_type.size)
            memcpy(intake->type, content_type.data,
                   content_type.size < TYPE_SIZE ? content_type.size : TYPE_SIZE - 1);
        begin_document(intake, "");
        return intake;
    }
    const form_file_handler documents = {begin_document, add_to_document, end_document, intake};
    intake->form = form_reader_new(content_type, documents, &intake->fault);
    if (intake->form)
        return intake;
    free(intake);
    return NULL;
}

void batch_intake_free(batch_intake *intake) {
    if (!intake)
        return;
    form_reader_free(intake->form);
    batch_splitter_free(intake->splitter);
    free(intake);
}

bool batch_intake_feed(batch_intake *intake, api_bytes chunk) {
    if (!intake->stopped && chunk.size)
        intake->stopped = !(intake->form ? form_feed(intake->form, chunk) : add_to_document(intake, chunk));
    return !intake->stopped;
}

bool batch_intake_finish(batch_intake *intake) {
    if (!intake->stopped)
        intake->stopped = !(intake->form ? form_finish(intake->form) : end_document(intake));
    return !intake->stopped;
}

api_response batch_intake_problem(const batch_intake *intake) {
    if (intake->fault.code)
        return problem_response(&intake->fault);
    return intake->splitter ? batch_problem(intake->splitter)
                            : api_problem("worker_failed", "the batch could not be taken in");
}

bool batch_intake_is_envelope(const batch_intake *intake) {
    return intake->splitter && batch_is_envelope(intake->splitter);
}

batch_range batch_intake_defaults_range(const batch_intake *intake) {
    return intake->splitter ? batch_defaults_range(intake->splitter) : (batch_range){0};
}

api_response batch_intake_defaults(const batch_intake *intake, api_bytes url_query, api_bytes text) {
    if (!intake->form)
        return batch_defaults(url_query, text);
    byte_buffer query_text = {0};
    form_write_query(intake->form, url_query, &query_text);
    const api_response defaults = query_text.failed
                                      ? api_problem("busy", "There is no memory for the form's options.")
                                      : batch_defaults((api_bytes){query_text.data, query_text.size}, text);
    buffer_release(&query_text);
    return defaults;
}
