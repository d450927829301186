/* A curve that turns through less than half a circle cannot cross itself. Any other is looked at as a
 * polygon.
 */
#include "piece/crossing.h"

/* Pairs of sides are compared, so work goes as the square of the second. */
enum { LEAST_SIDES = 24, MOST_SIDES = 400 };

/* A side turns by about a tenth of a radian at most, and leaves the curve by an 800th of its radius. */
static const double SIDES_A_RADIAN = 10;

static bool sides_cross(vec a, vec b, vec c, vec d) {
    return (vec_cross(b - a, c - a) < 0) != (vec_cross(b - a, d - a) < 0) &&
           (vec_cross(d - c, a - c) < 0) != (vec_cross(d - c, b - c) < 0);
}

bool piece_crosses_itself(const bare_piece *curve) {
    const double rate = shape_rate(curve->shape);
    if (!(rate > M_PI))
        return false;
    if (curve->shape.a == 0 && curve->shape.b == 0)
        return fabs(curve->shape.m) >= 2 * M_PI;

    /* An elastica repeats itself, so the middle of a very long one shows all that it does. */
    const double share = lesser(1, MOST_SIDES / SIDES_A_RADIAN / rate);
    const int sides = (int)clamp(SIDES_A_RADIAN * rate, LEAST_SIDES, MOST_SIDES);
    double t[MOST_SIDES + 1];
    piece_state states[MOST_SIDES + 1];
    for (int i = 0; i <= sides; i++)
        t[i] = share * ((double)i / sides - 0.5);
    piece_sample(&(bare_piece){curve->shape, 0, 0, 1}, t, sides + 1, states);

    for (int first = 0; first < sides; first++) {
        double least = states[first].angle;
        double most = least;
        for (int second = first + 1; second < sides; second++) {
            least = lesser(least, states[second + 1].angle);
            most = greater(most, states[second + 1].angle);
            if (most - least > M_PI && sides_cross(states[first].point, states[first + 1].point,
                                                   states[second].point, states[second + 1].point))
                return true;
        }
    }
    return false;
}
