#include "request/form.h"

#include "formats/common/scan.h"
#include "request/form_header.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    LONGEST_BOUNDARY = 200, /* RFC 2046 allows 70, and some clients pass that */
    LONGEST_HEADERS = 8192, /* of one part, which are held whole until they end */
    LONGEST_OPTIONS = 65536 /* as a batch's defaults */
};

typedef enum { IN_PREAMBLE, IN_HEADERS, IN_OPTION, BEFORE_FILE, IN_FILE, IN_EPILOGUE } form_place;

struct form_reader {
    form_file_handler files;
    problem_details *fault;
    form_place place;

    char delimiter[LONGEST_BOUNDARY + sizeof "\r\n--"];
    size_t delimiter_size; /* 0 where the media type names no boundary */
    size_t matched;        /* the bytes so far end in this much of the delimiter, which is held back */

    char headers[LONGEST_HEADERS]; /* all that follows a delimiter, up to the blank line */
    size_t headers_size;
    form_part part;
    bool option_has_value;

    byte_buffer options;
    size_t file_count;
};

static bool type_is(api_bytes content_type, const char *type) {
    return content_type.size && text_is(text_trim(scan_until(&content_type, ";")), type);
}

bool is_form(api_bytes content_type) {
    return type_is(content_type, "multipart/form-data");
}

bool is_curl_default_type(api_bytes content_type) {
    return type_is(content_type, "application/x-www-form-urlencoded");
}

bool could_be_flattened(api_bytes bytes) {
    return !bytes.size || (!memchr(bytes.data, '\n', bytes.size) && !memchr(bytes.data, '\r', bytes.size) &&
                           !memchr(bytes.data, '\0', bytes.size));
}

form_reader *form_reader_new(api_bytes content_type, form_file_handler files, problem_details *problem) {
    form_reader *form = calloc(1, sizeof *form);
    if (!form)
        return NULL;
    form->files = files;
    form->fault = problem;
    char boundary[LONGEST_BOUNDARY + 1];
    if (header_parameter(content_type, "boundary", boundary, sizeof boundary) && *boundary)
        form->delimiter_size =
            (size_t)snprintf(form->delimiter, sizeof form->delimiter, "\r\n--%s", boundary);
    form->matched = strlen("\r\n"); /* the first delimiter needs no line before it */
    return form;
}

void form_reader_free(form_reader *form) {
    if (form)
        buffer_release(&form->options);
    free(form);
}

static void append_percent_encoded(byte_buffer *out, api_bytes text) {
    for (size_t i = 0; i < text.size; i++) {
        const char c = text.data[i];
        if (is_letter(c) || is_digit(c) || c == '.' || c == '_')
            buffer_char(out, c);
        else
            buffer_printf(out, "%%%02X", (unsigned char)c);
    }
}

/* A browser also sends the fields that were left blank. They are no options. */
static bool add_to_option(form_reader *form, api_bytes value) {
    if (form->options.size + value.size > LONGEST_OPTIONS)
        return refuse(
            form->fault, "too_large",
            "the form's part \"%s\" is too long for an option; a file goes in the part named \"file\"",
            form->part.name);
    if (!form->option_has_value) {
        buffer_char(&form->options, '&');
        append_percent_encoded(&form->options, text_of(form->part.name));
        buffer_char(&form->options, '=');
    }
    form->option_has_value = true;
    append_percent_encoded(&form->options, value);
    return !form->options.failed || refuse_for_memory(form->fault);
}

static bool begin_file(form_reader *form) {
    form->place = IN_FILE;
    form->file_count++;
    return form->files.begin(form->files.context, form->part.file_name);
}

static bool add_content(form_reader *form, api_bytes bytes) {
    if (bytes.size == 0 || form->place == IN_PREAMBLE)
        return true;
    if (form->place == IN_OPTION)
        return add_to_option(form, bytes);
    if (form->place == BEFORE_FILE && !begin_file(form))
        return false;
    return form->files.add(form->files.context, bytes);
}

static bool end_part(form_reader *form) {
    const bool was_in_file = form->place == IN_FILE;
    form->place = IN_HEADERS;
    form->headers_size = 0;
    form->matched = 0;
    return !was_in_file || form->files.end(form->files.context);
}

/* How much of the text's end could be the delimiter's start. Only its first byte is a carriage return. */
static size_t delimiter_start_at_end(const form_reader *form, api_bytes text) {
    const size_t longest = text.size < form->delimiter_size ? text.size : form->delimiter_size - 1;
    const char *end = text.data + text.size;
    const char *start = memrchr(end - longest, '\r', longest);
    if (!start || memcmp(start, form->delimiter, (size_t)(end - start)) != 0)
        return 0;
    return (size_t)(end - start);
}

static bool resume_delimiter(form_reader *form, api_bytes *chunk) {
    while (form->matched < form->delimiter_size && scan_char(chunk, form->delimiter[form->matched]))
        form->matched++;
    if (form->matched == form->delimiter_size)
        return end_part(form);
    if (chunk->size == 0)
        return true;
    const api_bytes held_back = {form->delimiter, form->matched};
    form->matched = 0;
    return add_content(form, held_back);
}

static bool take_content(form_reader *form, api_bytes *chunk) {
    if (form->matched)
        return resume_delimiter(form, chunk);
    const char *found = memmem(chunk->data, chunk->size, form->delimiter, form->delimiter_size);
    const size_t size =
        found ? (size_t)(found - chunk->data) : chunk->size - delimiter_start_at_end(form, *chunk);
    if (!add_content(form, scan_take(chunk, size)))
        return false;
    return resume_delimiter(form, chunk);
}

static bool begin_part(form_reader *form) {
    form_part *part = &form->part;
    if (!form_part_read((api_bytes){form->headers, form->headers_size}, part, form->fault))
        return false;
    if (strcmp(part->name, "file") == 0) {
        form->place = BEFORE_FILE; /* a picker in which nothing was chosen sends neither a name nor a byte */
        return !*part->file_name || begin_file(form);
    }
    if (*part->file_name)
        return refuse(
            form->fault, "invalid",
            "the form has a file in the part \"%s\"; name that part \"file\", as with curl -F file=@FILE",
            part->name);
    form->place = IN_OPTION;
    form->option_has_value = false;
    return true;
}

static bool headers_end_with(const form_reader *form, const char *text) {
    const size_t size = strlen(text);
    return form->headers_size >= size && memcmp(form->headers + form->headers_size - size, text, size) == 0;
}

static bool take_header_byte(form_reader *form, api_bytes *chunk) {
    if (form->headers_size == sizeof form->headers)
        return refuse(form->fault, "malformed", "a part of the form has over %d bytes of headers",
                      LONGEST_HEADERS);
    form->headers[form->headers_size++] = *scan_take(chunk, 1).data;
    if (form->headers_size == strlen("--") && headers_end_with(form, "--"))
        form->place = IN_EPILOGUE;
    return !headers_end_with(form, "\r\n\r\n") || begin_part(form);
}

static bool check_boundary(const form_reader *form) {
    return form->delimiter_size > 0 ||
           refuse(form->fault, "malformed",
                  "Content-Type says multipart/form-data, but names no boundary; leave that header to the "
                  "client that writes the form");
}

bool form_feed(form_reader *form, api_bytes chunk) {
    bool ok = check_boundary(form);
    while (ok && chunk.size && form->place != IN_EPILOGUE)
        ok = form->place == IN_HEADERS ? take_header_byte(form, &chunk) : take_content(form, &chunk);
    return ok;
}

bool form_finish(form_reader *form) {
    if (!check_boundary(form))
        return false;
    if (form->place != IN_EPILOGUE)
        return refuse(form->fault, "malformed", "the form ends before its closing boundary");
    return form->file_count > 0 ||
           refuse(form->fault, "invalid",
                  "the form has no file; send one in the part named \"file\", as with curl -F file=@FILE");
}

void form_write_query(const form_reader *form, api_bytes url_query, byte_buffer *out) {
    buffer_append(out, url_query.data, url_query.size);
    buffer_append(out, form->options.data, form->options.size);
}
