/* Once the pieces are few enough, they are brought as close as they get, a window at a time. */
#include "segment/window.h"

/* Lines and arcs within this share of the tolerance are the input's own, but for its rounding. */
static const double AS_DRAWN = 0.02;

static bool is_as_drawn(const cutter *c, const window *w) {
    for (int i = 0; i < w->count; i++)
        if (w->pieces[i].form == FORM_ANY)
            return false;
    return c->tolerance < INFINITY && window_deviation(w) < AS_DRAWN * c->tolerance;
}

void run_polish(cutter *c, run *r) {
    const size_t width = c->thorough ? MAX_CHAIN_PIECES : 4, count = r->pieces.count;
    for (size_t passed = 0, index = width / 2 % count; passed < count && cutter_going(c); passed += width) {
        window w = window_around(r, &index, width);
        const double worst = window_deviation(&w);
        if (worst > 1e-11 && !is_as_drawn(c, &w) &&
            window_solve(c, &w, AIM_CLOSE, lesser(1.001 * worst, c->tolerance)))
            window_commit(c, r, &w);
        index += width;
        if (index >= count)
            index = r->ring ? index % count : count - 1;
    }
}
