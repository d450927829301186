#include "blade/shooting.h"

#include "paper/wave.h"

shooting_shot shot_of(piece_shape shape) {
    elliptic_wave wave;
    wave_init(&wave, shape);
    const wave_ends ends = wave_ends_at(&wave, 0.5);
    const vec chord =
        (ends.end.point - ends.start.point) * vec_heading(-(ends.start.angle + ends.end.angle) / 2);
    return (shooting_shot){shape,
                           {ends.end.angle - ends.start.angle, chord},
                           ends.start.curvature,
                           wave.straight ? 1 : wave.modulus.complement};
}

typedef struct {
    double at[3];
} triple;

/* Near k = 1 under a strong force, the shapes with calm ends fill a sheet as thin as e^(−√|force| / 2) around
 * m = ±2·Re √force. Steps in (m, a, b) would leave it, so there the unknowns are the distances from its two
 * leaves, and Im √force. */
typedef struct {
    bool along_sheet;
    triple origin, scale; /* a change by `scale` changes the pose by about the bend */
} shooting_chart;

static shooting_chart chart_at(const shooting_shot *from, double bend) {
    const piece_shape shape = from->shape;
    const double force = vec_length(vec_of(shape.a, shape.b));
    const double root = sqrt(force);
    if (force < 16 || from->complement > 0.3)
        return (shooting_chart){false,
                                {{shape.m, shape.a, shape.b}},
                                {{bend * (2 + root), 20 + force / 4, bend * (20 + force / 4)}}};
    const vec g = csqrt(vec_of(shape.a, shape.b));
    const double below = shape.m - 2 * creal(g);
    const double above = shape.m + 2 * creal(g);
    const double thin = 4 * bend * root * exp(-root / 2);
    return (shooting_chart){true, {{below, above, cimag(g)}}, {{thin + fabs(below), thin + fabs(above), 4}}};
}

static piece_shape shape_in(const shooting_chart *chart, triple move) {
    triple x;
    for (int i = 0; i < 3; i++)
        x.at[i] = chart->origin.at[i] + chart->scale.at[i] * move.at[i];
    if (!chart->along_sheet)
        return (piece_shape){x.at[0], x.at[1], x.at[2]};
    /* A small distance shrinks with the sheet as the force grows, which straightens Newton's path. */
    const double before =
        vec_length(vec_of((chart->origin.at[1] - chart->origin.at[0]) / 4, chart->origin.at[2]));
    const double thinning = exp((before - vec_length(vec_of((x.at[1] - x.at[0]) / 4, x.at[2]))) / 2);
    for (int i = 0; i < 2; i++)
        x.at[i] *= fabs(chart->origin.at[i]) < before / 4 ? thinning : 1;
    const vec g = vec_of((x.at[1] - x.at[0]) / 4, x.at[2]);
    return (piece_shape){(x.at[0] + x.at[1]) / 2, creal(g * g), cimag(g * g)};
}

static triple difference(shooting_pose a, shooting_pose b) {
    return (triple){{a.turn - b.turn, creal(a.chord - b.chord), cimag(a.chord - b.chord)}};
}

static double volume(triple a, triple b, triple c) {
    return a.at[0] * (b.at[1] * c.at[2] - b.at[2] * c.at[1]) +
           a.at[1] * (b.at[2] * c.at[0] - b.at[0] * c.at[2]) +
           a.at[2] * (b.at[0] * c.at[1] - b.at[1] * c.at[0]);
}

bool shot_improve(shooting_shot *shot, shooting_aim aim) {
    const shooting_chart chart = chart_at(shot, aim.bend);
    const double h = greater(1e-6, 1e-8 / aim.bend);
    const double before = aim_missed(aim, shot->pose);
    triple slopes[3];
    for (int i = 0; i < 3; i++) {
        triple move = {{0}};
        move.at[i] = h;
        slopes[i] = difference(shot_of(shape_in(&chart, move)).pose, shot->pose);
    }
    const triple miss = difference(aim.pose, shot->pose);
    const double over = h / volume(slopes[0], slopes[1], slopes[2]);
    const triple step = {{over * volume(miss, slopes[1], slopes[2]),
                          over * volume(slopes[0], miss, slopes[2]),
                          over * volume(slopes[0], slopes[1], miss)}};
    const double size = sqrt(step.at[0] * step.at[0] + step.at[1] * step.at[1] + step.at[2] * step.at[2]);
    if (!isfinite(size))
        return false;
    double part = lesser(1, 1 / size);
    for (int trial = 0; trial < 5; trial++) {
        const shooting_shot next =
            shot_of(shape_in(&chart, (triple){{part * step.at[0], part * step.at[1], part * step.at[2]}}));
        if (aim_missed(aim, next.pose) < before) {
            *shot = next;
            return true;
        }
        part /= 3;
    }
    return false;
}
