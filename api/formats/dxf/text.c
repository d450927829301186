#include "formats/dxf/text.h"

#include "formats/common/encoding.h"
#include "formats/common/scan.h"

#include <stdio.h>
#include <stdlib.h>

/* The format's limit on a line. */
enum { MAX_NAME_SIZE = 2049 };

/* A change of code page can load a conversion module. */
enum { WORK_PER_CODE_PAGE = 2048 };

/* NULL where the bytes are not in that encoding. */
static char *transcode(const char *encoding, api_bytes bytes) {
    api_bytes text;
    char *owned;
    read_error ignored;
    return decode_from(encoding, bytes, &text, &owned, &ignored) ? owned : NULL;
}

static char *from_code_page(api_bytes page, api_bytes raw) {
    char encoding[48];
    bool numbered = scan_prefix(&page, "ANSI_") || scan_prefix(&page, "DOS");
    if (text_is(page, "MAC-ROMAN"))
        page = text_of("MACINTOSH");
    else if (text_is(page, "KSC5601"))
        page = text_of("CP949");
    snprintf(encoding, sizeof encoding, "%s%.*s", numbered ? "CP" : "", EXCERPT(page));
    return page.size ? transcode(encoding, raw) : NULL;
}

static bool scan_hex_pair(api_bytes *text, char bytes[2]) {
    char digits[5] = "";
    if (text->size < 4)
        return false;
    memcpy(digits, scan_take(text, 4).data, 4);
    unsigned long value = strtoul(digits, NULL, 16);
    bytes[0] = (char)(value >> 8);
    bytes[1] = (char)value;
    return strspn(digits, "0123456789abcdefABCDEF") == 4 && value != 0;
}

/* Takes \U+XXXX, a UTF-16 unit, or \M+nXXXX, two bytes of an Asian code page. NULL for anything else. */
static char *scan_escape(file_reader *reader, api_bytes *text) {
    static const char *const pages[] = {"CP932", "CP950", "CP949", "CP1361", "CP936"};
    char bytes[4];
    if (scan_prefix(text, "\\U+")) {
        if (!scan_hex_pair(text, bytes))
            return NULL;
        bool surrogate = ((unsigned char)bytes[0] & 0xFC) == 0xD8;
        bool pair = surrogate && scan_prefix(text, "\\U+") && scan_hex_pair(text, bytes + 2);
        return transcode("UTF-16BE", (api_bytes){bytes, pair ? 4 : 2});
    }
    if (!scan_prefix(text, "\\M+") || scan_peek(*text) < '1' || scan_peek(*text) > '5')
        return NULL;
    const char *page = pages[*scan_take(text, 1).data - '1'];
    bool ok = scan_hex_pair(text, bytes) && reader_spend_work(reader, WORK_PER_CODE_PAGE);
    return ok ? transcode(page, (api_bytes){bytes, 2}) : NULL;
}

/* In place: no character is longer than its escape. */
static void unescape(file_reader *reader, char *name) {
    for (api_bytes text = text_of(name); text.size;) {
        api_bytes after = text;
        char *character = scan_escape(reader, &after);
        api_bytes part = character ? text_of(character) : scan_take(&text, 1);
        memmove(name, part.data, part.size);
        name += part.size;
        if (character)
            text = after;
        free(character);
    }
    *name = '\0';
}

static bool is_ascii(api_bytes text) {
    while (text.size && (unsigned char)*text.data < 0x80)
        scan_take(&text, 1);
    return text.size == 0;
}

char *dxf_decode_name(file_reader *reader, const dxf_encoding *encoding, api_bytes raw, bool *guessed) {
    if (raw.size > MAX_NAME_SIZE) {
        (void)reader_malformed(reader, "A name is longer than %d bytes.", MAX_NAME_SIZE);
        return NULL;
    }
    bool utf8 = encoding->all_utf8 || is_ascii(raw) || (encoding->utf8_version && is_utf8(raw));
    char *name = utf8 ? strndup(raw.data, raw.size) : from_code_page(encoding->code_page, raw);
    *guessed = !name;
    if (!name)
        name = transcode("CP1252", raw);
    if (!name)
        name = transcode("ISO-8859-1", raw);
    if (!name) {
        (void)reader_no_memory(reader);
        return NULL;
    }
    unescape(reader, name);
    if (reader_spend_work(reader, raw.size))
        return name;
    free(name);
    return NULL;
}
