/* The pictures of the shop sheet, as SVG. Its style sheet colours them. */
#ifndef API_ANSWER_SHOP_PICTURES_H
#define API_ANSWER_SHOP_PICTURES_H

#include "formats/common/space.h"
#include "text/buffer.h"

/* The box round all blocks. Its axes are theirs. */
elastica_box box_around(const elastica_plan *plan);

/* The blocks from the waste side, each with its name, its origin and its blade's direction. */
void draw_plan(byte_buffer *out, const elastica_plan *plan);

/* A block as the blade sees it coming in, with the cut where it enters and where it leaves. */
void draw_profile(byte_buffer *out, const elastica_sweep *block);

#endif
