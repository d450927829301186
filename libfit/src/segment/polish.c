/* Once the parts are few enough, they are brought as close as they get, a window at a time. */
#include "segment/window.h"

void run_polish(cutter *c, run *r) {
    const size_t width = c->thorough ? MAX_LINKS : 4, count = r->parts.count;
    for (size_t passed = 0, index = width / 2 % count; passed < count && cutter_going(c); passed += width) {
        window w = window_around(r, &index, width);
        const double worst = window_deviation(&w);
        if (worst > 1e-11 && window_solve(c, &w, AIM_CLOSE, lesser(1.001 * worst, c->tolerance)))
            window_commit(c, r, &w);
        index += width;
        if (index >= count)
            index = r->ring ? index % count : count - 1;
    }
}
