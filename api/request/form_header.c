#include "request/form_header.h"

#include "formats/common/scan.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

/* Browsers and curl write a quote as %22, and older clients as \". A backslash or a % is otherwise itself. */
static void take_value(api_bytes *text, char *value, size_t value_size) {
    size_t size = 0;
    scan_spaces(text);
    const bool quoted = scan_char(text, '"');
    while (text->size && !(quoted ? scan_char(text, '"') : *text->data == ';' || is_space(*text->data))) {
        if (quoted && text->size > 2 && memcmp(text->data, "\\\"", 2) == 0)
            scan_take(text, 1);
        char c = '"';
        if (!quoted || !scan_prefix(text, "%22"))
            c = *scan_take(text, 1).data;
        if (size + 1 < value_size)
            value[size++] = c;
    }
    value[size] = '\0';
}

bool header_parameter(api_bytes header, const char *name, char *value, size_t value_size) {
    for (scan_until(&header, ";"); scan_char(&header, ';'); scan_until(&header, ";")) {
        const api_bytes found = text_trim(scan_until(&header, "=;"));
        if (!scan_char(&header, '='))
            continue;
        take_value(&header, value, value_size);
        if (text_is(found, name))
            return true;
    }
    *value = '\0';
    return false;
}

/* RFC 8187's UTF-8''percent-encoded, which .NET sends beside a plain name that it has garbled. */
static bool read_extended_file_name(api_bytes disposition, char *name, size_t name_size) {
    static const char prefix[] = "utf-8''";
    if (!header_parameter(disposition, "filename*", name, name_size) ||
        strncasecmp(name, prefix, strlen(prefix)) != 0)
        return false;
    char *to = name;
    for (const char *from = name + strlen(prefix); *from; from++) {
        if (*from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
            *to++ = (char)strtol((char[]){from[1], from[2], '\0'}, NULL, 16);
            from += 2;
        } else {
            *to++ = *from;
        }
    }
    *to = '\0';
    return true;
}

static bool is_unencoded(api_bytes coding) {
    return text_is(coding, "binary") || text_is(coding, "8bit") || text_is(coding, "7bit");
}

bool form_part_read(api_bytes headers, form_part *part, problem_details *problem) {
    *part->name = '\0';
    if (text_trim(scan_line(&headers)).size)
        return refuse(problem, "malformed", "the form's boundary also occurs inside a part; choose another");
    while (headers.size) {
        api_bytes value = scan_line(&headers);
        const api_bytes header = text_trim(scan_until(&value, ":"));
        scan_char(&value, ':');
        value = text_trim(value);
        if (text_is(header, "Content-Transfer-Encoding") && !is_unencoded(value))
            return refuse(
                problem, "malformed",
                "a part of the form has the Content-Transfer-Encoding \"%.*s\"; send its bytes as they are",
                EXCERPT(value));
        if (!text_is(header, "Content-Disposition"))
            continue;
        header_parameter(value, "name", part->name, sizeof part->name);
        if (!read_extended_file_name(value, part->file_name, sizeof part->file_name))
            header_parameter(value, "filename", part->file_name, sizeof part->file_name);
    }
    return *part->name ||
           refuse(problem, "malformed", "a part of the form has no name in its Content-Disposition");
}
