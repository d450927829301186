#include "request/file.h"

#include <nettle/base64.h>

static bool is_ascii(const char *text) {
    while (*text && !(*text & 0x80))
        text++;
    return *text == '\0';
}

/* The text is UTF-8 by now, whatever encoding or code page the file names. A byte-order mark says so. */
static void append_text(const char *text, buffer *bytes) {
    static const char mark[] = "\xEF\xBB\xBF";
    if (!is_ascii(text) && strncmp(text, mark, strlen(mark)) != 0)
        buffer_text(bytes, mark);
    buffer_text(bytes, text);
}

/* A browser's FileReader gives "data:TYPE;base64," in front. */
static const char *after_data_prefix(const char *text) {
    const char *comma = strncmp(text, "data:", strlen("data:")) == 0 ? strchr(text, ',') : NULL;
    return comma ? comma + 1 : text;
}

static bool append_base64(const field *member, buffer *bytes, problem *fault) {
    const char *text = after_data_prefix(member->json->valuestring);
    const size_t text_size = strlen(text);
    size_t size = BASE64_DECODE_LENGTH(text_size);
    uint8_t *end = (uint8_t *)buffer_reserve(bytes, size);
    if (!end)
        return refuse_for_memory(fault);
    struct base64_decode_ctx decoder;
    base64_decode_init(&decoder);
    if (!base64_decode_update(&decoder, &size, end, text_size, text) || !base64_decode_final(&decoder))
        return field_refuse(member, fault, "is not whole base64: letters, digits, + and /, padded with =");
    bytes->size += size;
    return true;
}

bool read_file_member(const field *file, buffer *bytes, problem *fault) {
    static const char *const names[] = {"text", "base64"};
    field members[COUNT_OF(names)];
    const field *text = &members[0];
    const field *base64 = &members[1];
    if (!cJSON_IsObject(file->json))
        return field_expected(file, "the file's content, as {\"text\": …} or {\"base64\": …}", fault);
    if (!field_object(file, names, COUNT_OF(names), members, fault))
        return false;
    if ((text->json == NULL) == (base64->json == NULL))
        return field_refuse(file, fault, "needs either text or base64");

    const field *content = text->json ? text : base64;
    if (!cJSON_IsString(content->json))
        return field_expected(content, "a string", fault);
    if (content == text)
        append_text(text->json->valuestring, bytes);
    else if (!append_base64(base64, bytes, fault))
        return false;
    if (bytes->failed)
        return refuse_for_memory(fault);
    return bytes->size > 0 || field_refuse(file, fault, "is empty");
}

static bool append_layer(const field *name, buffer *names, problem *fault) {
    const char *text = cJSON_GetStringValue(name->json);
    if (!text || !*text)
        return field_expected(name, "a layer's name", fault);
    buffer_append(names, text, strlen(text) + 1);
    return !names->failed || refuse_for_memory(fault);
}

bool read_layer_member(const field *layer, buffer *names, problem *fault) {
    if (!layer->json)
        return true;
    if (!cJSON_IsArray(layer->json))
        return append_layer(layer, names, fault);
    if (!layer->json->child)
        return field_refuse(layer, fault, "is empty; name a layer, or leave it out to read them all");
    FOR_EACH_ELEMENT(name, layer) {
        if (!append_layer(&name, names, fault))
            return false;
    }
    return true;
}
