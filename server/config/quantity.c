#include "config/quantity.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    double factor;
} unit;

static double parse(const char *text, const unit *units) {
    char *rest;
    double number = strtod(text, &rest);
    if (rest == text || rest != text + strspn(text, "0123456789."))
        return NAN;
    for (; units->name; units++)
        if (strcasecmp(rest, units->name) == 0)
            return number * units->factor;
    return NAN;
}

double parse_count(const char *text) {
    double count = parse(text, (const unit[]){{"", 1}, {0}});
    return count == floor(count) ? count : NAN;
}

double parse_bytes(const char *text) {
    static const unit units[] = {
        {"", 1},       {"K", 0x1p10},   {"KiB", 0x1p10}, {"M", 0x1p20},   {"MiB", 0x1p20},
        {"G", 0x1p30}, {"GiB", 0x1p30}, {"T", 0x1p40},   {"TiB", 0x1p40}, {0}};
    return floor(parse(text, units));
}

double parse_duration_ms(const char *text) {
    static const unit units[] = {{"", 1e3},     {"ms", 1},      {"s", 1e3}, {"m", 60e3},
                                 {"h", 3600e3}, {"d", 86400e3}, {0}};
    return parse(text, units);
}
