#include "request/file.h"

#include <nettle/base64.h>

static bool is_ascii(const char *text) {
    while (*text && !(*text & 0x80))
        text++;
    return *text == '\0';
}

/* The text is UTF-8 by now, whatever encoding or code page the file names. A byte-order mark says so. */
static void append_text(const char *text, byte_buffer *bytes) {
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

static bool append_base64(const json_field *member, byte_buffer *bytes, problem_details *problem) {
    const char *text = after_data_prefix(member->json->valuestring);
    const size_t text_size = strlen(text);
    size_t size = BASE64_DECODE_LENGTH(text_size);
    uint8_t *end = (uint8_t *)buffer_reserve(bytes, size);
    if (!end)
        return refuse_for_memory(problem);
    struct base64_decode_ctx decoder;
    base64_decode_init(&decoder);
    if (!base64_decode_update(&decoder, &size, end, text_size, text) || !base64_decode_final(&decoder))
        return field_refuse(member, problem, "is not whole base64: letters, digits, + and /, padded with =");
    bytes->size += size;
    return true;
}

bool read_file_member(const json_field *file, byte_buffer *bytes, problem_details *problem) {
    static const char *const names[] = {"text", "base64"};
    json_field members[COUNT_OF(names)];
    const json_field *text = &members[0];
    const json_field *base64 = &members[1];
    if (!cJSON_IsObject(file->json))
        return field_expected(file, "the file's content, as {\"text\": …} or {\"base64\": …}", problem);
    if (!field_object(file, names, COUNT_OF(names), members, problem))
        return false;
    if ((text->json == NULL) == (base64->json == NULL))
        return field_refuse(file, problem, "needs either text or base64");

    const json_field *content = text->json ? text : base64;
    if (!cJSON_IsString(content->json))
        return field_expected(content, "a string", problem);
    if (content == text)
        append_text(text->json->valuestring, bytes);
    else if (!append_base64(base64, bytes, problem))
        return false;
    if (bytes->failed)
        return refuse_for_memory(problem);
    return bytes->size > 0 || field_refuse(file, problem, "is empty");
}

static bool append_layer(const json_field *name, byte_buffer *names, problem_details *problem) {
    const char *text = cJSON_GetStringValue(name->json);
    if (!text || !*text)
        return field_expected(name, "a layer's name", problem);
    buffer_append(names, text, strlen(text) + 1);
    return !names->failed || refuse_for_memory(problem);
}

bool read_layer_member(const json_field *layer, byte_buffer *names, problem_details *problem) {
    if (!layer->json)
        return true;
    if (!cJSON_IsArray(layer->json))
        return append_layer(layer, names, problem);
    if (!layer->json->child)
        return field_refuse(layer, problem, "is empty; name a layer, or leave it out to read them all");
    FOR_EACH_ELEMENT(name, layer) {
        if (!append_layer(&name, names, problem))
            return false;
    }
    return true;
}
