#include "pool/timeout_hint.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_TIMEOUT_MS = 30000 };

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
        at += json.data[at] == '\\';
    return at;
}

static double value_after_key(const char *at, const char *end) {
    while (at < end && (*at == ' ' || *at == '\t' || *at == '\r' || *at == '\n'))
        at++;
    return at < end && *at == ':' ? number_at(at + 1, end) : 0;
}

static double in_json(api_bytes json) {
    static const char key[] = "\"timeout_ms\"";
    const size_t length = sizeof key - 1;
    if (json.size < length || !memmem(json.data, json.size, key, length))
        return 0;
    double found = 0;
    long depth = 0;
    for (size_t i = 0; i < json.size && found == 0; i++) {
        char c = json.data[i];
        depth += (c == '{' || c == '[') - (c == '}' || c == ']');
        if (c != '"')
            continue;
        if (depth == 1 && i + length <= json.size && memcmp(json.data + i, key, length) == 0)
            found = value_after_key(json.data + i + length, json.data + json.size);
        i = string_end(json, i);
    }
    return found;
}

/* The part's headers end with its name, as every client writes a form's option. */
static double in_form(api_bytes form) {
    static const char name[] = "; name=\"timeout_ms\"\r\n\r\n";
    const size_t length = sizeof name - 1;
    const char *found = form.size < length ? NULL : memmem(form.data, form.size, name, length);
    return found ? number_at(found + length, form.data + form.size) : 0;
}

double timeout_hint_ms(const api_request *request) {
    double found = in_json(request->body);
    if (found == 0)
        found = in_query(request->query);
    if (found == 0)
        found = in_form(request->body);
    return found > 0 ? found : DEFAULT_TIMEOUT_MS;
}
