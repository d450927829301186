#include "piece/piece.h"

#include "core/error.h"
#include "paper/params.h"
#include "piece/crossing.h"
#include "piece/properties.h"

/* A curvature below this, at length 1, moves no point or angle by more than it. The parameters of
 * such a shape would put their origin too far away to be written. */
static const double NEGLIGIBLE = 1e-11;

/* A force turns an end by at most an eighth of itself, and an optimiser leaves this much on an arc. */
static const double NEGLIGIBLE_FORCE = 8 * 1e-11;

/* A blade that turns or oscillates by more radians than this is no blade. */
static const double MAX_BLADE_RATE = 1e4;

/* A shape with all that is known of it at length 1. */
typedef struct {
    piece_shape shape;
    elliptic_wave wave;
    wave_ends ends;
    shape_bending bending;
    double max_curvature;
} piece_analysis;

static void analyse(piece_analysis *analysis, piece_shape shape) {
    analysis->shape = shape;
    wave_init(&analysis->wave, shape);
    analysis->ends = wave_ends_at(&analysis->wave, 0.5);
    analysis->bending = wave_bending(&analysis->wave, &analysis->ends);
    analysis->max_curvature = greater(fabs(analysis->bending.least), fabs(analysis->bending.most));
}

/* `local` is at length 1 in the piece's own frame; `heading` is that of the piece's middle. */
static elastica_state placed(const bare_piece *piece, vec heading, double length, piece_state local) {
    return (elastica_state){vec_point(piece->middle + length * heading * local.point),
                            piece->angle + local.angle, local.curvature / length};
}

/* The force is the same all along the blade, and the bending moment is EI·κ. */
static elastica_clamp clamp_at(elastica_state state, vec force, double stiffness, double inwards) {
    if (stiffness == 0)
        return (elastica_clamp){.state = state};
    return (elastica_clamp){state, vec_point(inwards * stiffness * force),
                            -inwards * stiffness * state.curvature};
}

/* `whole` is the blade, whose middle has that heading, and `before` its length before the piece. */
static void set_blade(elastica_piece *piece, const bare_piece *whole, vec heading, elastica_blade blade,
                      double before) {
    piece_analysis analysis;
    analyse(&analysis, whole->shape);
    const vec force = vec_from(piece->force);
    const double spare = greater(blade.length - piece->length, 0);
    piece->blade.length = blade.length;
    piece->blade.clamps[0] =
        clamp_at(placed(whole, heading, whole->length, analysis.ends.start), force, blade.stiffness, 1);
    piece->blade.clamps[1] =
        clamp_at(placed(whole, heading, whole->length, analysis.ends.end), force, blade.stiffness, -1);
    piece->blade.cut[0] = before;
    piece->blade.cut[1] = blade.length - (spare - before);
    piece->blade.max_curvature = analysis.max_curvature / whole->length;
    piece->blade.inflections = analysis.bending.inflections;
    piece->blade.stable = wave_stable(&analysis.wave, whole->shape);
    piece->blade.crosses_itself = piece_crosses_itself(whole);
    piece->blade.reach[0] = piece->blade.reach[1] = NAN;
}

static elastica_status describe_blade(elastica_piece *piece, const bare_piece *bare, vec heading,
                                      elastica_blade blade, elastica_error *error) {
    const double length = blade.length > 0 ? blade.length : bare->length;
    const double ratio = greater(length / bare->length, 1);
    if (length < bare->length * (1 - 1e-9))
        return fail(error, ELASTICA_INVALID, "blade/length",
                    "the blade is %.10g long, and cannot hold a piece of length %.10g", length, bare->length);
    const piece_shape whole = shape_extended(bare->shape, ratio);
    if (!(shape_rate(whole) <= MAX_BLADE_RATE))
        return fail(error, ELASTICA_INVALID, "blade/length",
                    "a piece of length %g would coil without end on a blade of %g; use a shorter blade",
                    bare->length, length);
    set_blade(piece, &(bare_piece){whole, bare->middle, bare->angle, ratio * bare->length}, heading,
              (elastica_blade){length, blade.stiffness}, greater(length - bare->length, 0) / 2);
    return ELASTICA_OK;
}

elastica_status piece_describe(elastica_piece *piece, const bare_piece *bare, local_frame frame,
                               elastica_blade blade, elastica_error *error) {
    bare_piece outer = piece_out_of(frame, *bare);
    const bool forced =
        vec_square(vec_of(bare->shape.a, bare->shape.b)) > NEGLIGIBLE_FORCE * NEGLIGIBLE_FORCE;
    piece_analysis analysis;
    analyse(&analysis, forced ? bare->shape : (piece_shape){bare->shape.m, 0, 0});
    if (analysis.max_curvature <= NEGLIGIBLE)
        analyse(&analysis, (piece_shape){0, fabs(analysis.shape.a) > NEGLIGIBLE ? analysis.shape.a : 0, 0});
    outer.shape = analysis.shape;

    const double length = outer.length;
    const vec heading = vec_heading(outer.angle);
    *piece = (elastica_piece){
        .kind = analysis.wave.straight ? ELASTICA_LINE : ELASTICA_ARC,
        .params = NO_PARAMS,
        .start = placed(&outer, heading, length, analysis.ends.start),
        .middle = {vec_point(outer.middle), outer.angle, analysis.shape.m / length},
        .end = placed(&outer, heading, length, analysis.ends.end),
        .length = length,
        .force = vec_point(vec_of(analysis.shape.a, analysis.shape.b) * heading / length / length +
                           vec_of(0, 0)), /* no −0 */
        .span = {NAN, NAN},
        .joint = ELASTICA_JOINT_NONE,
        .residuals = {NAN, NAN, NAN, NAN, NAN, NAN},
        .max_curvature = analysis.max_curvature / length,
        .bending_energy = analysis.bending.bending_energy / length,
        .inflections = analysis.bending.inflections,
        .stable = wave_stable(&analysis.wave, analysis.shape),
    };
    if (forced && !analysis.wave.straight) {
        piece->params = params_of_piece(&outer, &analysis.wave);
        piece->kind = piece->params.k < 1 ? ELASTICA_INFLECTIONAL : ELASTICA_NON_INFLECTIONAL;
    }
    if (blade.length > 0 || blade.stiffness > 0)
        return describe_blade(piece, &outer, heading, blade, error);
    return ELASTICA_OK;
}

void piece_describe_held(elastica_piece *piece, const bare_piece *cutting, elastica_blade blade,
                         double lead) {
    piece_describe(piece, cutting, (local_frame){0, 1}, (elastica_blade){0}, NULL);
    const bare_piece described = bare_piece_of(piece);
    const double spare = blade.length - piece->length;
    const bare_piece whole = piece_stretch(&described, -0.5 - lead * spare / piece->length,
                                           0.5 + (1 - lead) * spare / piece->length);
    set_blade(piece, &whole, vec_heading(whole.angle), blade, lead * spare);
}

void piece_unwrap(elastica_piece *piece, double wanted) {
    /* Half a turn away, rounding must not decide, so the larger angle is taken. */
    const double angle = -2 * M_PI * nearbyint((piece->start.angle - wanted) / (2 * M_PI) - 1e-12);
    piece->start.angle += angle;
    piece->middle.angle += angle;
    piece->end.angle += angle;
    for (int i = 0; i < 2 && piece->blade.length > 0; i++)
        piece->blade.clamps[i].state.angle += angle;
}
