/* Once the pieces are few enough, they are brought as close as they get, a window at a time. */
#include "segment/window.h"

/* Lines and arcs within this share of the tolerance are the input's own, but for its rounding. */
static const double AS_DRAWN = 0.02;

static bool is_as_drawn(const path_cutter *cutter, const piece_window *window) {
    for (int i = 0; i < window->count; i++)
        if (window->pieces[i].form == FORM_ANY)
            return false;
    return cutter->tolerance < INFINITY && window_deviation(window) < AS_DRAWN * cutter->tolerance;
}

void run_polish(path_cutter *cutter, piece_run *run) {
    const size_t width = cutter->thorough ? MAX_CHAIN_PIECES : 4;
    const size_t count = run->pieces.count;
    for (size_t passed = 0, index = width / 2 % count; passed < count && cutter_going(cutter);
         passed += width) {
        piece_window window = window_around(run, &index, width);
        const double worst = window_deviation(&window);
        if (worst > 1e-11 && !is_as_drawn(cutter, &window) &&
            window_solve(cutter, &window, AIM_CLOSE, lesser(1.001 * worst, cutter->tolerance)))
            window_commit(cutter, run, &window);
        index += width;
        if (index >= count)
            index = run->ring ? index % count : count - 1;
    }
}
