#include "pool/peek.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The API's default for timeout_ms. */
enum { DEFAULT_TIMEOUT_MS = 30000 };

#define BLANKS " \t\r\n"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* 0 where no positive number starts at `at`. */
static double number_at(const char *at, const char *end) {
    char text[40] = {0};
    size_t size = (size_t)(end - at);
    memcpy(text, at, size < sizeof text ? size : sizeof text - 1);
    double number = strtod(text, NULL);
    return isfinite(number) && number > 0 ? number : 0;
}

static double in_query(api_bytes query) {
    static const char name[] = "timeout_ms=";
    const size_t length = sizeof name - 1;
    for (size_t i = 0; i + length <= query.size; i++)
        if ((i == 0 || query.data[i - 1] == '&') && memcmp(query.data + i, name, length) == 0)
            return number_at(query.data + i + length, query.data + query.size);
    return 0;
}

/* `at` is on an opening quote. Returns the index of the closing one, or one past the text. */
static size_t string_end(api_bytes json, size_t at) {
    for (at++; at < json.size && json.data[at] != '"'; at++)
        if (json.data[at] == '\\')
            at++;
    return at;
}

static size_t skip_any(api_bytes json, size_t at, const char *skipped) {
    while (at < json.size && json.data[at] && strchr(skipped, json.data[at]))
        at++;
    return at;
}

api_bytes peek_member(api_bytes body, const char *name) {
    const size_t length = strlen(name);
    const size_t start = skip_any(body, 0, BYTE_ORDER_MARK BLANKS);
    if (start == body.size || body.data[start] != '{' || !memmem(body.data, body.size, name, length))
        return (api_bytes){0};
    long depth = 0;
    for (size_t i = start; i < body.size; i++) {
        const char letter = body.data[i];
        if (letter == '{' || letter == '[')
            depth++;
        else if (letter == '}' || letter == ']')
            depth--;
        if (letter != '"')
            continue;
        const size_t first = i + 1;
        i = string_end(body, i);
        if (depth != 1 || i >= body.size || i - first != length ||
            memcmp(body.data + first, name, length) != 0)
            continue;
        const size_t colon = skip_any(body, i + 1, BLANKS);
        if (colon < body.size && body.data[colon] == ':') {
            const size_t value = skip_any(body, colon + 1, BLANKS);
            return (api_bytes){body.data + value, body.size - value};
        }
    }
    return (api_bytes){0};
}

/* The part's headers end with its name, as every client writes a form's option. */
static double in_form(api_bytes form) {
    static const char name[] = "; name=\"timeout_ms\"\r\n\r\n";
    const size_t length = sizeof name - 1;
    const char *found = form.size < length ? NULL : memmem(form.data, form.size, name, length);
    return found ? number_at(found + length, form.data + form.size) : 0;
}

double timeout_hint_ms(const api_request *request) {
    const api_bytes member = peek_member(request->body, "timeout_ms");
    double found = member.size ? number_at(member.data, member.data + member.size) : 0;
    if (found == 0)
        found = in_query(request->query);
    if (found == 0)
        found = in_form(request->body);
    if (found > 0)
        return found;
    return request->limits.untimed ? INFINITY : DEFAULT_TIMEOUT_MS;
}
