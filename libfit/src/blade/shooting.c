#include "blade/shooting.h"

#include "paper/wave.h"

shot shot_of(shape s) {
    wave w;
    wave_init(&w, s);
    const wave_ends e = wave_ends_at(&w, 0.5);
    const vec chord = (e.end.point - e.start.point) * vec_heading(-(e.start.angle + e.end.angle) / 2);
    return (shot){
        s, {e.end.angle - e.start.angle, chord}, e.start.curvature, w.straight ? 1 : w.modulus.complement};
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
} chart;

static chart chart_at(const shot *from, double bend) {
    const shape s = from->shape;
    const double force = vec_length(vec_of(s.a, s.b)), root = sqrt(force);
    if (force < 16 || from->complement > 0.3)
        return (chart){
            false, {{s.m, s.a, s.b}}, {{bend * (2 + root), 20 + force / 4, bend * (20 + force / 4)}}};
    const vec g = csqrt(vec_of(s.a, s.b));
    const double below = s.m - 2 * creal(g), above = s.m + 2 * creal(g),
                 thin = 4 * bend * root * exp(-root / 2);
    return (chart){true, {{below, above, cimag(g)}}, {{thin + fabs(below), thin + fabs(above), 4}}};
}

static shape shape_in(const chart *c, triple move) {
    triple x;
    for (int i = 0; i < 3; i++)
        x.at[i] = c->origin.at[i] + c->scale.at[i] * move.at[i];
    if (!c->along_sheet)
        return (shape){x.at[0], x.at[1], x.at[2]};
    /* A small distance shrinks with the sheet as the force grows, which straightens Newton's path. */
    const double before = vec_length(vec_of((c->origin.at[1] - c->origin.at[0]) / 4, c->origin.at[2]));
    const double thinning = exp((before - vec_length(vec_of((x.at[1] - x.at[0]) / 4, x.at[2]))) / 2);
    for (int i = 0; i < 2; i++)
        x.at[i] *= fabs(c->origin.at[i]) < before / 4 ? thinning : 1;
    const vec g = vec_of((x.at[1] - x.at[0]) / 4, x.at[2]);
    return (shape){(x.at[0] + x.at[1]) / 2, creal(g * g), cimag(g * g)};
}

static triple difference(pose a, pose b) {
    return (triple){{a.turn - b.turn, creal(a.chord - b.chord), cimag(a.chord - b.chord)}};
}

static double volume(triple a, triple b, triple c) {
    return a.at[0] * (b.at[1] * c.at[2] - b.at[2] * c.at[1]) +
           a.at[1] * (b.at[2] * c.at[0] - b.at[0] * c.at[2]) +
           a.at[2] * (b.at[0] * c.at[1] - b.at[1] * c.at[0]);
}

bool shot_improve(shot *s, aim a) {
    const chart c = chart_at(s, a.bend);
    const double h = greater(1e-6, 1e-8 / a.bend), before = aim_missed(a, s->pose);
    triple slopes[3];
    for (int i = 0; i < 3; i++) {
        triple move = {{0}};
        move.at[i] = h;
        slopes[i] = difference(shot_of(shape_in(&c, move)).pose, s->pose);
    }
    const triple miss = difference(a.pose, s->pose);
    const double over = h / volume(slopes[0], slopes[1], slopes[2]);
    const triple step = {{over * volume(miss, slopes[1], slopes[2]),
                          over * volume(slopes[0], miss, slopes[2]),
                          over * volume(slopes[0], slopes[1], miss)}};
    const double size = sqrt(step.at[0] * step.at[0] + step.at[1] * step.at[1] + step.at[2] * step.at[2]);
    if (!isfinite(size))
        return false;
    double part = lesser(1, 1 / size);
    for (int trial = 0; trial < 5; trial++) {
        const shot next =
            shot_of(shape_in(&c, (triple){{part * step.at[0], part * step.at[1], part * step.at[2]}}));
        if (aim_missed(a, next.pose) < before) {
            *s = next;
            return true;
        }
        part /= 3;
    }
    return false;
}
