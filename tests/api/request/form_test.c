#include "call.h"
#include "request/form.h"

#include <criterion/criterion.h>
#include <stdlib.h>

#define TYPE "multipart/form-data; boundary=edge"
#define PART(disposition, content)                                                                           \
    "--edge\r\nContent-Disposition: form-data; " disposition "\r\n\r\n" content "\r\n"
#define END "--edge--\r\n"

static bool note_name(void *seen, const char *file_name) {
    buffer_printf(seen, "<%s>", file_name);
    return true;
}

static bool note_bytes(void *seen, api_bytes bytes) {
    buffer_append(seen, bytes.data, bytes.size);
    return true;
}

static bool note_end(void *seen) {
    buffer_char(seen, '|');
    return true;
}

/* Each file as <name>content|, and then the query or the fault. */
static char *read_form(const char *type, api_bytes body, size_t chunk) {
    byte_buffer seen = {0};
    problem_details fault = {0};
    const form_file_handler handler = {note_name, note_bytes, note_end, &seen};
    form_reader *form = form_reader_new(bytes_in(type), handler, &fault);
    bool ok = true;
    for (size_t at = 0; ok && at < body.size; at += chunk)
        ok = form_feed(form, (api_bytes){body.data + at, body.size - at < chunk ? body.size - at : chunk});
    if (ok && form_finish(form))
        form_write_query(form, bytes_in("?"), &seen);
    else
        buffer_text(&seen, fault.detail);
    form_reader_free(form);
    return buffer_string(&seen);
}

static void expect_form(const char *type, const char *body, const char *wanted) {
    for (size_t chunk = 1; chunk <= strlen(body); chunk++) {
        char *seen = read_form(type, bytes_in(body), chunk);
        cr_assert(strstr(seen, wanted), "in chunks of %zu, %s gave %s", chunk, body, seen);
        free(seen);
    }
}

Test(form, keeps_content_that_looks_like_a_boundary) {
    expect_form(TYPE, PART("name=\"file\"; filename=\"a.dxf\"", "\r\n--edg\r\r\n-\n--edge\r\n--\r") END,
                "<a.dxf>\r\n--edg\r\r\n-\n--edge\r\n--\r|?");
}

Test(form, gathers_options_around_the_files_and_passes_over_blank_ones) {
    expect_form(TYPE,
                "A preamble.\r\n" PART("name=\"layer\"", "a&b +") PART("name=\"file\"", "1")
                    PART("name=\"pieces\"", "") PART("name=\"file\"; filename=\"\"", "")
                        PART("name=\"file\"; filename=\"empty\"", "") PART("name=\"blade.length\"", "2") END
                "More.",
                "<>1|<empty>|?&layer=a%26b%20%2B&blade.length=2");
}

Test(form, reads_headers_as_libraries_write_them) {
    expect_form("Multipart/Form-Data; charset=utf-8; BOUNDARY=\"edge\"",
                PART("name=file; filename=\"=?utf-8?B?w7g=?=\"; filename*=utf-8''%C3%B8.dxf", "1")
                    PART("filename=\"C:\\a;name=\\\"b%22 5%.svg\"; name=\"file\"", "2") "--edge--",
                "<\xC3\xB8.dxf>1|<C:\\a;name=\"b\" 5%.svg>2|?");
}

Test(form, names_what_is_wrong) {
    expect_form("multipart/form-data", PART("name=file", "1") END, "names no boundary");
    expect_form(TYPE, PART("name=file", "1"), "ends before");
    expect_form(TYPE, PART("name=tolerance", "1") END, "has no file");
    expect_form(TYPE, PART("name=drawing; filename=a.dxf", "1") END, "name that part \"file\"");
    expect_form(TYPE, PART("filename=a.dxf", "1") END, "has no name");
    expect_form(TYPE, PART("name=file", "1\r\n--edges\r\n\r\n") END, "inside a part");
    expect_form(TYPE, PART("name=file\r\nContent-Transfer-Encoding: base64", "MQ==") END, "as they are");
}
