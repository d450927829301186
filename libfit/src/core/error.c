#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>

const char *elastica_status_message(elastica_status status) {
    static const char *const messages[] = {
        [ELASTICA_OK] = "no error",
        [ELASTICA_INVALID] = "the input is not valid",
        [ELASTICA_TOLERANCE_NOT_MET] = "the tolerance cannot be met",
        [ELASTICA_LIMITS_NOT_MET] = "the limits cannot be met",
        [ELASTICA_NOT_CONVERGED] = "the solver did not converge",
        [ELASTICA_TIMEOUT] = "the time ran out; raise timeout_ms or ask for less",
        [ELASTICA_TOO_LARGE] = "the work is too large",
        [ELASTICA_NO_MEMORY] = "memory ran out",
    };
    return (size_t)status < sizeof messages / sizeof *messages ? messages[status] : "unknown status";
}

elastica_status fail(elastica_error *error, elastica_status status, const char *field, const char *format,
                     ...) {
    if (!error)
        return status;
    error->status = status;
    (void)snprintf(error->field, sizeof error->field, "%s", field);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return status;
}

elastica_status fail_plainly(elastica_error *error, elastica_status status) {
    return fail(error, status, "", "%s", elastica_status_message(status));
}
