#include "formats/colour.h"

#include <limits.h>
#include <stdlib.h>

enum { FIRST_HUE = 10, FIRST_GREY = 250, PALETTE_SIZE = 256, HUES = 24 };

/* How much of a primary is in a hue that is `steps` of 15° from it, in quarters. */
static int quarters_in_hue(int steps) {
    const int away = HUES / 2 - abs(steps % HUES - HUES / 2);
    if (away <= 4)
        return 4;
    return away >= 8 ? 0 : 8 - away;
}

/* AutoCAD's palette, as ezdxf has it but for the darkest shades. From 10 to 249 the tens are hues 15° apart,
 * and the units five ever darker shades, each first in full and then at half its saturation. */
static uint32_t palette_rgb(int number) {
    static const uint32_t basic[FIRST_HUE] = {0,        0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF,
                                              0x0000FF, 0xFF00FF, 0x000000, 0x808080, 0xC0C0C0};
    static const uint32_t greys[] = {0x00, 0x65, 0x66, 0x99, 0xCC, 0xFF};
    static const int shades[] = {100, 65, 50, 30, 15}; /* per cent */
    if (number < FIRST_HUE)
        return basic[number];
    if (number >= FIRST_GREY)
        return greys[number - FIRST_GREY] * 0x010101;
    const int hue = number / 10 - 1;
    const int shade = shades[number % 10 / 2];
    uint32_t rgb = 0;
    for (int primary = 0; primary < 3; primary++) {
        const int quarters = quarters_in_hue(hue + HUES - primary * HUES / 3);
        const int eighths = number % 2 ? 4 + quarters : 2 * quarters;
        rgb = rgb << 8 | (uint32_t)(255 * shade * eighths / 800);
    }
    return rgb;
}

pen_colour colour_of_number(int number) {
    if (number < 1 || number >= PALETTE_SIZE)
        return (pen_colour){0};
    return (pen_colour){true, (uint8_t)number, palette_rgb(number)};
}

static int squared_distance(uint32_t a, uint32_t b) {
    int sum = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const int difference = (int)(a >> shift & 0xFF) - (int)(b >> shift & 0xFF);
        sum += difference * difference;
    }
    return sum;
}

int colour_number(pen_colour colour) {
    if (colour.number || !colour.given)
        return colour.given ? colour.number : COLOUR_FOREGROUND;
    int nearest = COLOUR_FOREGROUND;
    int least = INT_MAX;
    for (int number = 1; number < PALETTE_SIZE && least > 0; number++) {
        const int distance = squared_distance(palette_rgb(number), colour.rgb);
        if (distance < least) {
            least = distance;
            nearest = number;
        }
    }
    return nearest;
}
