#include "formats/common/read_error.h"

#include "text/utf8.h"

#include <stdarg.h>
#include <stdio.h>

void read_error_set(read_error *error, const char *code, size_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    make_printable(error->detail);
    error->code = code;
    error->line = line;
}
