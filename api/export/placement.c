#include "export/placement.h"

#include "answer/paths.h"

/* Of each piece. A box only sets a page or a view, so it need not be exact. */
enum { BOX_SAMPLES = 65 };

/* In radians. The centre is then 10,000 lengths away, which costs the ends four digits. */
#define FLATTEST_ARC_TURN 1e-4

placement placement_for(const drawing *source, bool y_down) {
    return (placement){source->y_down != y_down,
                       source->has_page ? source->page[0].y + source->page[1].y : 0};
}

static void flip_state(placement p, elastica_state *state) {
    *state = (elastica_state){place_point(p, state->point), -state->angle, -state->curvature};
}

elastica_piece place_piece(placement p, const fitted_drawing *fit, size_t path, size_t index) {
    elastica_piece piece = fitted_piece(fit, path, index);
    if (!p.flipped)
        return piece;
    flip_state(p, &piece.start);
    flip_state(p, &piece.middle);
    flip_state(p, &piece.end);
    piece.force.y = -piece.force.y;
    for (elastica_clamp *clamp = piece.blade.clamps; clamp < piece.blade.clamps + 2; clamp++) {
        flip_state(p, &clamp->state);
        clamp->force.y = -clamp->force.y;
        clamp->moment = -clamp->moment;
    }
    /* The mirror image of ζ(s) in the x axis is −ζ(−s). */
    elastica_params q = piece.params;
    piece.params = (elastica_params){q.k, -q.s0, -q.ell, q.scale, M_PI - q.phi, q.x0, p.top - q.y0};
    return piece;
}

bool is_sound_arc(const elastica_piece *piece) {
    return piece->kind == ELASTICA_ARC && fabs(piece->middle.curvature) * piece->length > FLATTEST_ARC_TURN;
}

void box_add(box *b, elastica_point point) {
    b->low = (elastica_point){fmin(b->low.x, point.x), fmin(b->low.y, point.y)};
    b->high = (elastica_point){fmax(b->high.x, point.x), fmax(b->high.y, point.y)};
}

void box_add_path(box *b, placement p, const elastica_result *result) {
    elastica_state states[BOX_SAMPLES];
    for (size_t i = 0; i < piece_count(result); i++) {
        elastica_piece_sample(elastica_result_piece(result, i), BOX_SAMPLES, states);
        for (size_t k = 0; k < BOX_SAMPLES; k++)
            box_add(b, place_point(p, states[k].point));
    }
}

box placed_box(placement p, const fitted_drawing *fit) {
    box b = EMPTY_BOX;
    for (size_t i = 0; i < fit->drawing.path_count; i++)
        box_add_path(&b, p, fit->results[i]);
    return b;
}
