/* Colours, which tell a cutter what to cut and what to engrave. SVG has red, green and blue; DXF has numbers
 * in a palette of 255, and from release 2004 on also red, green and blue. */
#ifndef API_FORMATS_COLOUR_H
#define API_FORMATS_COLOUR_H

#include <stdbool.h>
#include <stdint.h>

/* Zeroed, it is no colour. */
typedef struct {
    bool given;
    uint8_t number; /* in DXF's palette; 0 where the file had none */
    uint32_t rgb;   /* 0xRRGGBB */
} pen_colour;

/* The palette's number for black on white paper, or white on a black screen. */
enum { COLOUR_FOREGROUND = 7 };

static inline pen_colour colour_of_rgb(uint32_t rgb) {
    return (pen_colour){.given = true, .rgb = rgb & 0xFFFFFF};
}

/* No colour unless `number` is 1 to 255. */
pen_colour colour_of_number(int number);

/* The colour's own number, or else that of the nearest in the palette. */
int colour_number(pen_colour colour);

static inline bool same_colour(pen_colour a, pen_colour b) {
    return a.given == b.given && a.number == b.number && a.rgb == b.rgb;
}

#endif
