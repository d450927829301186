#include "curve/deviation.h"
#include "model/refine.h"
#include "segment/window.h"

static model model_of(const cutter *c, const window *w) {
    const double slack = w->ring ? 1 : 0;
    model m = {.count = w->count,
               .ends = {w->ends[0], w->ends[1]},
               .limits = c->limits,
               .due = c->due,
               .path = c->path,
               .from = w->from - slack,
               .to = w->to + slack,
               .power = 2};
    for (int i = 0; i < w->count; i++) {
        m.joints[i] = i + 1 < w->count || w->ring ? w->drafts[i].joint : HOLD_NOTHING;
        m.exempt[i] = w->exempt[i];
    }
    return m;
}

static void load(const cutter *c, const window *w) {
    for (int i = 0; i < w->count; i++)
        model_place(c->work->x, i, link_of(w->drafts[i].rod, w->drafts[i].form), w->drafts[i].from,
                    w->drafts[i].to);
}

/* Reads the drafts back from the workspace, and measures them in full. */
static bool accept(const cutter *c, const model *m, window *w, solver_note solver, double bound) {
    const iterate *x = c->work->x;
    if (!(x->peak <= bound) || !descend_finish(m, c->work))
        return false;
    x = c->work->x;
    part drafts[MAX_LINKS];
    const double from = w->ring ? x->feet[0][0] : w->from, to = w->ring ? from + 1 : w->to;
    for (int i = 0; i < w->count; i++) {
        part *p = &drafts[i];
        *p = (part){link_rod(&x->links[i]),
                    w->drafts[i].form,
                    i ? p[-1].to : from,
                    i + 1 < w->count ? x->feet[i + 1][0] : to,
                    0,
                    w->drafts[i].joint,
                    solver};
        if (!(p->from < p->to && p->to <= to) || (!w->exempt[i] && limits_broken_by(&c->limits, &p->rod)))
            return false;
    }
    for (int i = 0; i < w->count; i++) {
        drafts[i].deviation = deviation_of(c->path, drafts[i].from, drafts[i].to, &drafts[i].rod, 1).distance;
        if (!(drafts[i].deviation <= bound)) {
            return false;
        }
    }
    for (int i = 0; i < w->count; i++)
        w->drafts[i] = drafts[i];
    return true;
}

/* Least squares settles the shapes, and higher powers then shave the peaks. `reach` is how far above the
 * bound a power's misfit may end with the next ones still able to get there. */
static const struct {
    int power;
    double reach;
} STAGES[] = {{2, 0.7}, {8, 0.88}, {32, 0.97}, {128, 1}};

/* The nodes can miss a peak by a few percent, and the full measure errs high. */
static const double NODE_MARGIN = 0.93;

static bool refine_with_ipopt(const cutter *c, const model *m, window *w, double bound) {
    const outcome o = refine(m, c->work, true, 15);
    return o.feasible && o.converged && accept(c, m, w, by_ipopt(o.iterations, true), bound);
}

bool window_solve(cutter *c, window *w, aim a, double bound) {
    if (!cutter_going(c))
        return false;
    model m = model_of(c, w);
    load(c, w);
    int iterations = 0;
    const int stages = a == AIM_CLOSE ? 2 + c->thorough : 3 + c->thorough;
    for (int stage = a == AIM_CLOSE ? 1 : 0; stage < stages; stage++) {
        m.power = STAGES[stage].power;
        const double hopeless = (a == AIM_FIT ? STAGES[stage].reach : 1) * bound;
        const effort e = {.iterations = c->thorough ? 30 : 10,
                          .least_gain = c->thorough ? 0.003 : 0.01,
                          .expected = 10 * bound * bound,
                          .hopeless = a == AIM_FIT ? hopeless * hopeless : 0,
                          .enough = a == AIM_CLOSE ? 0 : NODE_MARGIN * bound};
        outcome o = descend(&m, c->work, e);
        if (!o.feasible && a == AIM_TRY && stage == 0 && limits_any(&c->limits)) {
            load(c, w);
            if (refine(&m, c->work, false, 40).feasible)
                o = descend(&m, c->work, e);
        }
        iterations += o.iterations;
        if (!o.feasible || sqrt(c->work->x->misfit) > (a == AIM_CLOSE ? INFINITY : hopeless))
            return false;
        if ((a != AIM_CLOSE || stage + 1 == stages) && accept(c, &m, w, by_sqp(iterations, true), bound)) {
            if (a == AIM_CLOSE && c->thorough)
                refine_with_ipopt(
                    c, &m, w,
                    lesser(bound, 1.001 * w->drafts[parts_worst(w->drafts, (size_t)w->count)].deviation));
            return true;
        }
    }
    return false;
}
