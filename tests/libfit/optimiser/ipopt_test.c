#include "optimiser/ipopt.h"

#include <criterion/criterion.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* The point of the unit circle nearest to (3, 4) is (0.6, 0.8), with the multiplier 4. */
static bool evaluate(void *context, const double *x, double *f, double *gradient, double *c,
                     double *jacobian) {
    if (context)
        ++*(int *)context;
    *f = (x[0] - 3) * (x[0] - 3) + (x[1] - 4) * (x[1] - 4);
    gradient[0] = 2 * (x[0] - 3);
    gradient[1] = 2 * (x[1] - 4);
    c[0] = x[0] * x[0] + x[1] * x[1];
    jacobian[0] = 2 * x[0];
    jacobian[1] = 2 * x[1];
    return true;
}

static bool dense_hessian(void *context, const double *x, double factor, const double *multipliers,
                          double *values) {
    (void)context;
    (void)x;
    values[0] = values[2] = 2 * (factor + multipliers[0]);
    values[1] = 0;
    return true;
}

static bool diagonal_hessian(void *context, const double *x, double factor, const double *multipliers,
                             double *values) {
    (void)context;
    (void)x;
    values[0] = values[1] = 2 * (factor + multipliers[0]);
    return true;
}

static ipopt_problem circle(void) {
    static const double one = 1;
    return (ipopt_problem){.variables = 2,
                           .constraints = 1,
                           .c_low = &one,
                           .c_high = &one,
                           .evaluate = evaluate,
                           .hessian = dense_hessian,
                           .max_iterations = 100,
                           .tolerance = 1e-10,
                           .constraint_tolerance = 1e-12};
}

static bool solves(const ipopt_problem *problem) {
    double x[2] = {1, 0.1};
    return ipopt_solve(problem, x).converged && hypot(x[0] - 0.6, x[1] - 0.8) < 1e-9;
}

Test(ipopt, solves_dense_and_sparse_problems) {
    ipopt_problem problem = circle();
    cr_assert(solves(&problem));
    const int first[] = {0, 0}, both[] = {0, 1};
    problem.jacobian_pattern = (nlp_pattern){2, first, both};
    problem.hessian_pattern = (nlp_pattern){2, both, both};
    problem.hessian = diagonal_hessian;
    cr_assert(solves(&problem));
}

Test(ipopt, never_passes_a_bound) {
    ipopt_problem problem = circle();
    problem.c_low = NULL;
    for (int i = 1; i <= 20; i++) {
        const double high[] = {0.02 * i, INFINITY};
        double x[2] = {0, 0};
        problem.x_high = high;
        cr_assert(ipopt_solve(&problem, x).converged);
        cr_assert(x[0] <= high[0] && x[0] > high[0] - 1e-8);
        cr_assert_leq(x[0] * x[0] + x[1] * x[1], 1 + 1e-12);
    }
}

Test(ipopt, a_warm_start_at_the_answer_takes_one_evaluation) {
    int evaluations = 0;
    const double multiplier = 4, low[] = {-400, -400}, high[] = {400, 400};
    double x[2] = {0.6, 0.8};
    ipopt_problem problem = circle();
    problem.context = &evaluations;
    problem.multipliers = &multiplier;
    problem.x_low = low;
    problem.x_high = high;
    const nlp_outcome outcome = ipopt_solve(&problem, x);
    cr_assert(outcome.converged && outcome.iterations == 0 && x[0] == 0.6 && x[1] == 0.8);
    cr_assert_eq(evaluations, 1);
    cr_assert(solves(&problem));
}

Test(ipopt, a_result_does_not_depend_on_earlier_calls) {
    ipopt_problem problem = circle(), stopped = circle();
    stopped.max_iterations = 2;
    double first[2] = {-1, 0.3}, other[2] = {9, -7}, again[2] = {-1, 0.3};
    const int iterations = ipopt_solve(&problem, first).iterations;
    cr_assert_not(ipopt_solve(&stopped, other).converged);
    cr_assert_eq(ipopt_solve(&problem, again).iterations, iterations);
    cr_assert(first[0] == again[0] && first[1] == again[1]);
}

Test(ipopt, stops_at_its_deadline_and_at_a_start_that_is_no_number) {
    ipopt_problem problem = circle();
    double x[2] = {NAN, 0};
    cr_assert_not(ipopt_solve(&problem, x).converged);
    problem.due = deadline_after(60000);
    cr_assert(solves(&problem));
    problem.due = (deadline){clock_ms() - 1};
    cr_assert_not(solves(&problem));
}

Test(ipopt, reads_no_options_file_and_prints_nothing) {
    char folder[] = "/tmp/elastica-test-XXXXXX";
    cr_assert(mkdtemp(folder) && !chdir(folder));
    FILE *options = fopen("ipopt.opt", "w");
    cr_assert(options && fputs("max_iter 0\nprint_level 5\n", options) >= 0 && !fclose(options));
    cr_assert(freopen("printed", "w", stdout));
    const ipopt_problem problem = circle();
    const bool solved = solves(&problem);
    struct stat printed;
    cr_assert(!fflush(stdout) && !stat("printed", &printed));
    cr_assert(!unlink("printed") && !unlink("ipopt.opt") && !rmdir(folder));
    cr_assert(solved);
    cr_assert_eq(printed.st_size, 0);
}

static void *solve_often(void *solved) {
    const ipopt_problem problem = circle();
    for (int i = 0; i < 10; i++)
        *(int *)solved += solves(&problem);
    return NULL;
}

Test(ipopt, may_be_called_from_several_threads) {
    pthread_t threads[4];
    int solved[4] = {0};
    for (int i = 0; i < 4; i++)
        cr_assert(!pthread_create(&threads[i], NULL, solve_often, &solved[i]));
    for (int i = 0; i < 4; i++)
        cr_assert(!pthread_join(threads[i], NULL) && solved[i] == 10);
}
