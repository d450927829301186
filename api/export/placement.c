#include "export/placement.h"

#include "answer/paths.h"

/* Of each piece. A box only sets a page or a view, so it need not be exact. */
enum { BOX_SAMPLES = 65 };

/* In radians. The centre is then 10,000 lengths away, which costs the ends four digits. */
#define FLATTEST_ARC_TURN 1e-4

export_placement placement_for(const flat_drawing *source, bool y_down) {
    return (export_placement){source->y_down != y_down,
                              source->has_page ? source->page[0].y + source->page[1].y : 0};
}

static void flip_state(export_placement placement, elastica_state *state) {
    *state = (elastica_state){place_point(placement, state->point), -state->angle, -state->curvature};
}

elastica_piece place_piece(export_placement placement, const fitted_drawing *fit, size_t path, size_t index) {
    elastica_piece piece = fitted_piece(fit, path, index);
    if (!placement.flipped)
        return piece;
    flip_state(placement, &piece.start);
    flip_state(placement, &piece.middle);
    flip_state(placement, &piece.end);
    piece.force.y = -piece.force.y;
    for (elastica_clamp *clamp = piece.blade.clamps; clamp < piece.blade.clamps + 2; clamp++) {
        flip_state(placement, &clamp->state);
        clamp->force.y = -clamp->force.y;
        clamp->moment = -clamp->moment;
    }
    /* The mirror image of ζ(s) in the x axis is −ζ(−s). */
    elastica_params params = piece.params;
    piece.params = (elastica_params){params.k,
                                     -params.s0,
                                     -params.ell,
                                     params.scale,
                                     M_PI - params.phi,
                                     params.x0,
                                     placement.top - params.y0};
    return piece;
}

bool is_sound_arc(const elastica_piece *piece) {
    return piece->kind == ELASTICA_ARC && fabs(piece->middle.curvature) * piece->length > FLATTEST_ARC_TURN;
}

void box_add(placement_box *box, elastica_point point) {
    box->low = (elastica_point){fmin(box->low.x, point.x), fmin(box->low.y, point.y)};
    box->high = (elastica_point){fmax(box->high.x, point.x), fmax(box->high.y, point.y)};
}

void box_add_path(placement_box *box, export_placement placement, const elastica_result *result) {
    elastica_state states[BOX_SAMPLES];
    for (size_t i = 0; i < piece_count(result); i++) {
        elastica_piece_sample(elastica_result_piece(result, i), BOX_SAMPLES, states);
        for (size_t k = 0; k < BOX_SAMPLES; k++)
            box_add(box, place_point(placement, states[k].point));
    }
}

placement_box placed_box(export_placement placement, const fitted_drawing *fit) {
    placement_box box = EMPTY_BOX;
    for (size_t i = 0; i < fit->drawing.path_count; i++)
        box_add_path(&box, placement, fit->results[i]);
    return box;
}
