#include "base/problem.h"

#include <stdarg.h>
#include <stdio.h>

api_response problem_of(const char *code, const char *format, ...) {
    char detail[500];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return api_problem(code, detail);
}
