#include "surface/space.h"

#include <stdio.h>

void write_place(char text[PLACE_TEXT_SIZE], surface_point at, double size) {
    const double grain = pow(10, floor(log10(size)) - 4);
    snprintf(text, PLACE_TEXT_SIZE, "(%.12g, %.12g, %.12g)", grain * round(at.x / grain) + 0.0,
             grain * round(at.y / grain) + 0.0, grain * round(at.z / grain) + 0.0);
}

void step_within_square(const double at[2], const vec3 by[2], vec3 gap, double step[2]) {
    const double mixed = vec3_dot(by[0], by[1]);
    const double pull[2] = {vec3_dot(by[0], gap), vec3_dot(by[1], gap)};
    double square[2] = {vec3_dot(by[0], by[0]), vec3_dot(by[1], by[1])};
    const double damping = 1e-13 * (square[0] + square[1]) + 1e-100; /* for a pole */
    square[0] += damping;
    square[1] += damping;
    const double determinant = square[0] * square[1] - mixed * mixed;
    step[0] = (square[1] * pull[0] - mixed * pull[1]) / determinant;
    step[1] = (square[0] * pull[1] - mixed * pull[0]) / determinant;
    if (fabs(at[0] + step[0] - 0.5) <= 0.5 && fabs(at[1] + step[1] - 0.5) <= 0.5)
        return;

    double least = 0;
    step[0] = step[1] = 0;
    for (int side = 0; side < 4; side++) {
        const int held = side / 2;
        const int other = 1 - held;
        const double out = side % 2 - at[held];
        const double along = clamp((pull[other] - mixed * out) / square[other], -at[other], 1 - at[other]);
        const double change = out * (square[held] * out + 2 * mixed * along - 2 * pull[held]) +
                              along * (square[other] * along - 2 * pull[other]);
        if (change < least) {
            least = change;
            step[held] = out;
            step[other] = along;
        }
    }
}
