/* Makes the strands of an untidy SVG or DXF file into the paths that its clean drawing has. */
#ifndef API_FORMATS_HEAL_H
#define API_FORMATS_HEAL_H

#include "formats/heal/strands.h"

/* Lays the strands flat, mends them as the reader's options allow, and adds the paths and what was mended to
 * the drawing. */
bool heal_into_drawing(file_reader *input, strand_set *set);

#endif
