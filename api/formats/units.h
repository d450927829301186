/* The units of length that a request can name, and the doubt that a file's own unit may deserve. */
#ifndef API_FORMATS_UNITS_H
#define API_FORMATS_UNITS_H

#include <stdbool.h>

typedef enum { UNIT_NONE, UNIT_MM, UNIT_CM, UNIT_M, UNIT_IN, UNIT_FT, UNIT_PT, UNIT_PX } length_unit;

/* The names of UNIT_MM and those after it, as an initialiser. */
#define UNIT_NAMES "mm", "cm", "m", "in", "ft", "pt", "px"

/* 0 for UNIT_NONE. */
double unit_millimetres(length_unit unit);

/* Reads a number with a unit, such as "0.1mm" or "0.004 in". False for any other text. */
bool parse_length(const char *text, double *millimetres);

enum { MAX_DOUBT_SIZE = 200 };

/* Whether a design that its file's own unit makes `size` millimetres long is too large or too small to be
 * meant so. Then writes a warning. */
bool size_is_doubtful(double size, char warning[MAX_DOUBT_SIZE]);

#endif
