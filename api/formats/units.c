#include "formats/units.h"

#include "formats/common/scan.h"

#include <stdio.h>

/* A part of 50 mm or more that is labelled in metres comes out above the first. One of less than a metre
 * that is drawn in metres and labelled in millimetres comes out below the second. */
#define LARGEST_LIKELY_MM 50e3
#define SMALLEST_LIKELY_MM 1.0

double unit_millimetres(length_unit unit) {
    static const double millimetres[] = {
        [UNIT_MM] = 1,     [UNIT_CM] = 10,        [UNIT_M] = 1000,       [UNIT_IN] = 25.4,
        [UNIT_FT] = 304.8, [UNIT_PT] = 25.4 / 72, [UNIT_PX] = 25.4 / 96,
    };
    return millimetres[unit];
}

bool parse_length(const char *text, double *millimetres) {
    static const char *const names[] = {"", UNIT_NAMES};
    api_bytes rest = text_of(text);
    double number;
    if (!scan_number(&rest, &number))
        return false;
    for (length_unit unit = UNIT_MM; unit <= UNIT_PX; unit++) {
        if (text_is(text_trim(rest), names[unit])) {
            *millimetres = number * unit_millimetres(unit);
            return true;
        }
    }
    return false;
}

bool size_is_doubtful(double size, char warning[MAX_DOUBT_SIZE]) {
    const bool large = size >= LARGEST_LIKELY_MM;
    snprintf(warning, MAX_DOUBT_SIZE,
             "The size is doubtful: the file's own unit makes it %.4g %s across. If that is wrong, say what "
             "its numbers are, as with units=%s.",
             large ? size / 1000 : size, large ? "m" : "mm", large ? "mm" : "m");
    return large || size < SMALLEST_LIKELY_MM;
}
