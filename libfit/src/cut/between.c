/* The blade between two sections of a finished block. */
#include "cut/block/trace.h"
#include "piece/piece.h"

static contour contour_of(const elastica_piece *piece) {
    return (contour){0, vec_from(piece->start.point), vec_from(piece->end.point), bare_piece_of(piece).shape};
}

/* A block's planes differ only in their origins. */
void sweep_between(const elastica_sweep *swept, size_t index, double share, double stiffness,
                   elastica_plane *plane_between, elastica_piece *piece) {
    const elastica_section *from = elastica_sweep_section(swept, index);
    const elastica_section *to =
        elastica_sweep_section(swept, index + 1 < swept->section_count ? index + 1 : index);
    *plane_between = from->plane;
    plane_between->origin =
        vec3_point(MIX(vec3_from(from->plane.origin), vec3_from(to->plane.origin), share));

    const contour ends[2] = {contour_of(from->piece), contour_of(to->piece)};
    const contour line = contours_mix(&ends[0], &ends[1], share);
    const bare_piece cutting = contour_piece(&line);
    const double length = from->piece->blade.length;
    const double lead = from->piece->blade.cut[0] / (length - from->piece->length);
    piece_describe_held(piece, &cutting, (elastica_blade){length, stiffness}, lead);
}
