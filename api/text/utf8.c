#include "text/utf8.h"

#include <string.h>

void make_printable(char *text) {
    for (char *end = text + strlen(text); text < end;) {
        size_t size = utf8_size(text, (size_t)(end - text));
        if (size && (unsigned char)*text >= ' ' && *text != 0x7F)
            text += size;
        else
            *text = *text == '\t' ? ' ' : '?';
    }
}
