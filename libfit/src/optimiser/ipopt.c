#include "optimiser/ipopt.h"

#include <IpStdCInterface.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Ipopt 3.11 calls its types Number and Index, and 3.14 ipnumber and ipindex: double and int in both. Bool
 * changed from int to bool, and kept its name. */

/* Ipopt takes anything past 1e19 as no bound. */
static const double NO_BOUND = 2e19;

/* One call: the problem, and its values at the x that was evaluated last. */
typedef struct {
    const ipopt_problem *problem;
    int jacobian_count, hessian_count;
    bool evaluated, defined;
    double f, *x, *gradient, *c, *jacobian;
    double *bounds;      /* x_low, x_high, c_low, c_high */
    double *multipliers; /* of the constraints, the lower bounds and the upper bounds */
    int iterations;
} ipopt_session;

/* ---- Callbacks ---- */

static bool all_finite(const double *values, int count) {
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* A NaN that reached MUMPS could end the process, so it counts as an undefined point. */
static bool move_to(ipopt_session *session, const double *x) {
    const ipopt_problem *nlp = session->problem;
    const size_t size = nlp->variables * sizeof *x;
    if (!session->evaluated || memcmp(session->x, x, size) != 0) {
        memcpy(session->x, x, size);
        session->evaluated = true;
        session->defined =
            all_finite(x, nlp->variables) &&
            nlp->evaluate(nlp->context, x, &session->f, session->gradient, session->c, session->jacobian) &&
            isfinite(session->f) && all_finite(session->gradient, nlp->variables) &&
            all_finite(session->c, nlp->constraints) &&
            all_finite(session->jacobian, session->jacobian_count);
    }
    return session->defined;
}

static Bool deliver(ipopt_session *session, const double *x, const double *from, int count, double *to) {
    if (!move_to(session, x))
        return false;
    for (int i = 0; i < count; i++)
        to[i] = from[i];
    return true;
}

/* `width` is that of a dense matrix, or 0 for a lower triangle. */
static Bool write_pattern(nlp_pattern pattern, int count, int width, int *rows, int *columns) {
    for (int i = 0, row = 0, column = 0; i < count; i++) {
        rows[i] = pattern.rows ? pattern.rows[i] : row;
        columns[i] = pattern.rows ? pattern.columns[i] : column;
        if (++column == (width ? width : row + 1)) {
            row++;
            column = 0;
        }
    }
    return true;
}

#define UNUSED __attribute__((unused))

static Bool on_objective(UNUSED int n, double *x, UNUSED Bool new_x, double *f, void *data) {
    ipopt_session *session = data;
    return deliver(session, x, &session->f, 1, f);
}

static Bool on_gradient(int n, double *x, UNUSED Bool new_x, double *gradient, void *data) {
    ipopt_session *session = data;
    return deliver(session, x, session->gradient, n, gradient);
}

static Bool on_constraints(UNUSED int n, double *x, UNUSED Bool new_x, int m, double *c, void *data) {
    ipopt_session *session = data;
    return deliver(session, x, session->c, m, c);
}

static Bool on_jacobian(int n, double *x, UNUSED Bool new_x, UNUSED int m, int count, int *rows, int *columns,
                        double *values, void *data) {
    ipopt_session *session = data;
    return values ? deliver(session, x, session->jacobian, count, values)
                  : write_pattern(session->problem->jacobian_pattern, count, n, rows, columns);
}

static Bool on_hessian(UNUSED int n, double *x, UNUSED Bool new_x, double factor, UNUSED int m,
                       double *multipliers, UNUSED Bool new_multipliers, int count, int *rows, int *columns,
                       double *values, void *data) {
    ipopt_session *session = data;
    const ipopt_problem *nlp = session->problem;
    if (!values)
        return write_pattern(nlp->hessian_pattern, count, 0, rows, columns);
    return move_to(session, x) && nlp->hessian(nlp->context, x, factor, multipliers, values) &&
           all_finite(values, count);
}

static Bool on_iteration(UNUSED int mode, int iteration, UNUSED double f, UNUSED double primal_error,
                         UNUSED double dual_error, UNUSED double barrier, UNUSED double step,
                         UNUSED double regularisation, UNUSED double dual_step, UNUSED double primal_step,
                         UNUSED int trials, void *data) {
    ipopt_session *session = data;
    session->iterations = iteration;
    return !deadline_passed(session->problem->due);
}

/* ---- Options ---- */

typedef struct {
    char *name;
    enum { TEXT, INTEGER, REAL } type;
    char *text;
    double number;
} ipopt_option;

static const ipopt_option COMMON_OPTIONS[] = {
    {"option_file_name", TEXT, "", 0}, /* or ipopt.opt in the working directory overrides all of these */
    {"sb", TEXT, "yes", 0},            /* no banner */
    {"print_level", INTEGER, NULL, 0},
    {"nlp_scaling_method", TEXT, "none", 0},
    {"bound_relax_factor", REAL, NULL, 0},
    {"linear_solver", TEXT, "mumps", 0},
    {"mumps_pivot_order", INTEGER, NULL, 0}, /* AMD; the automatic choice may be SCOTCH, which is random */
    {NULL, TEXT, NULL, 0},
};

/* A start that already meets the tolerances returns before any factorisation. */
static const ipopt_option WARM_OPTIONS[] = {
    {"warm_start_init_point", TEXT, "yes", 0},
    {"warm_start_bound_push", REAL, NULL, 1e-12},
    {"warm_start_bound_frac", REAL, NULL, 1e-12},
    {"warm_start_slack_bound_push", REAL, NULL, 1e-12},
    {"warm_start_slack_bound_frac", REAL, NULL, 1e-12},
    {"warm_start_mult_bound_push", REAL, NULL, 1e-14},
    {"mu_init", REAL, NULL, 1e-8},
    {NULL, TEXT, NULL, 0},
};

static bool set_options(IpoptProblem handle, const ipopt_option *options) {
    bool set = true;
    for (const ipopt_option *option = options; set && option->name; option++)
        set = option->type == TEXT      ? AddIpoptStrOption(handle, option->name, option->text)
              : option->type == INTEGER ? AddIpoptIntOption(handle, option->name, (int)option->number)
                                        : AddIpoptNumOption(handle, option->name, option->number);
    return set;
}

/* Where rounding stalls the last digits, Ipopt may stop at 100 times the tolerance, though never infeasible.
 */
static bool set_stopping_rule(IpoptProblem handle, const ipopt_problem *nlp) {
    const double feasibility = nlp->constraint_tolerance > 0 ? nlp->constraint_tolerance : nlp->tolerance;
    const ipopt_option options[] = {
        {"max_iter", INTEGER, NULL, nlp->max_iterations},        {"tol", REAL, NULL, nlp->tolerance},
        {"acceptable_tol", REAL, NULL, 100 * nlp->tolerance},    {"constr_viol_tol", REAL, NULL, feasibility},
        {"acceptable_constr_viol_tol", REAL, NULL, feasibility}, {NULL, TEXT, NULL, 0},
    };
    return nlp->max_iterations >= 0 && nlp->tolerance > 0 && set_options(handle, options);
}

/* ---- Problem objects ---- */

/* Making one costs more than a warm solve, so the last few are kept. An object holds only sizes, bounds and
 * options: Ipopt builds its algorithm anew in each solve, so no result depends on an earlier one. */
typedef struct {
    IpoptProblem handle;
    int sizes[5];
    double *bounds;
} kept_problem;

/* Set-ups of Ipopt that are kept for problems of the same size, since making one costs more than most solves.
 */
enum { KEPT = 32 };             /* about as many sizes as the windows of a drawing have */
static kept_problem kept[KEPT]; /* most recently used first */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static void discard(kept_problem *entry) {
    if (entry->handle)
        FreeIpoptProblem(entry->handle);
    free(entry->bounds);
    *entry = (kept_problem){0};
}

static IpoptProblem create(const ipopt_session *session) {
    const int n = session->problem->variables;
    const int m = session->problem->constraints;
    double *b = session->bounds;
    IpoptProblem handle = CreateIpoptProblem(n, b, b + n, m, b + 2 * n, b + 2 * n + m,
                                             session->jacobian_count, session->hessian_count, 0, on_objective,
                                             on_constraints, on_gradient, on_jacobian, on_hessian);
    if (handle && !(set_options(handle, COMMON_OPTIONS) && SetIntermediateCallback(handle, on_iteration) &&
                    (!session->problem->multipliers || set_options(handle, WARM_OPTIONS)))) {
        FreeIpoptProblem(handle);
        return NULL;
    }
    return handle;
}

static IpoptProblem handle_for(const ipopt_session *session) {
    const ipopt_problem *nlp = session->problem;
    const size_t size = 2 * sizeof(double) * (nlp->variables + nlp->constraints);
    kept_problem wanted = {NULL,
                           {nlp->variables, nlp->constraints, session->jacobian_count, session->hessian_count,
                            !nlp->multipliers},
                           NULL};
    int at = 0;
    while (at < KEPT && !(kept[at].handle && !memcmp(kept[at].sizes, wanted.sizes, sizeof wanted.sizes) &&
                          !memcmp(kept[at].bounds, session->bounds, size)))
        at++;
    if (at < KEPT) {
        wanted = kept[at];
    } else {
        wanted.bounds = malloc(size);
        if (!wanted.bounds)
            return NULL;
        memcpy(wanted.bounds, session->bounds, size);
        wanted.handle = create(session);
        discard(&kept[--at]);
    }
    memmove(kept + 1, kept, at * sizeof *kept);
    kept[0] = wanted;
    return wanted.handle;
}

/* ---- Solving ---- */

static double *write_bounds(double *to, const double *from, int count, double none) {
    for (int i = 0; i < count; i++)
        to[i] = from && isfinite(from[i]) ? from[i] : none;
    return to + count;
}

/* Its arrays share one allocation, at `x`, which is NULL without memory. */
static ipopt_session session_for(const ipopt_problem *nlp) {
    const int n = nlp->variables;
    const int m = nlp->constraints;
    ipopt_session session = {
        .problem = nlp,
        .jacobian_count = nlp->jacobian_pattern.rows ? nlp->jacobian_pattern.count : n * m,
        .hessian_count = nlp->hessian_pattern.rows ? nlp->hessian_pattern.count : n * (n + 1) / 2};
    session.x = calloc(6 * (size_t)n + 4 * (size_t)m + session.jacobian_count, sizeof(double));
    if (!session.x)
        return session;
    session.gradient = session.x + n;
    session.c = session.gradient + n;
    session.jacobian = session.c + m;
    session.bounds = session.jacobian + session.jacobian_count;
    double *next = write_bounds(session.bounds, nlp->x_low, n, -NO_BOUND);
    next = write_bounds(next, nlp->x_high, n, NO_BOUND);
    next = write_bounds(next, nlp->c_low, m, -NO_BOUND);
    session.multipliers = write_bounds(next, nlp->c_high, m, NO_BOUND);
    if (nlp->multipliers)
        write_bounds(session.multipliers, nlp->multipliers, m, 0);
    return session;
}

/* Waits for the lock, but not past the deadline. A timed lock takes the calendar's clock. */
static bool enter(deadline due) {
    const double left = 1e-3 * (due.ms - clock_ms());
    const double a_year = 3e7;
    if (!(due.ms > 0 && left < a_year))
        return !pthread_mutex_lock(&lock);
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    const double seconds = left + 1e-9 * (double)until.tv_nsec;
    const double whole = floor(seconds);
    until.tv_sec += (time_t)whole;
    until.tv_nsec = (long)(999999999 * (seconds - whole));
    return left > 0 && !pthread_mutex_timedlock(&lock, &until);
}

nlp_outcome ipopt_solve(const ipopt_problem *problem, double *x) {
    enum ApplicationReturnStatus status = Internal_Error;
    ipopt_session session = session_for(problem);
    if (session.x && enter(problem->due)) {
        IpoptProblem handle = handle_for(&session);
        double *lower = session.multipliers + problem->constraints;
        double *upper = lower + problem->variables;
        if (handle && set_stopping_rule(handle, problem))
            status = IpoptSolve(handle, x, NULL, NULL, session.multipliers, lower, upper, &session);
        pthread_mutex_unlock(&lock);
    }
    free(session.x);
    return (nlp_outcome){status == Solve_Succeeded || status == Solved_To_Acceptable_Level,
                         session.iterations};
}
