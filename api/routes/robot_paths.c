#include "routes/robot_paths.h"

#include "answer/shop/frames.h"

#include <math.h>
#include <stdlib.h>

bool check_robot_options(api_exchange *exchange) {
    const request_options *options = &exchange->options;
    const bool is_table = options->format == FORMAT_CSV;
    const bool holds_frames = options->format == FORMAT_JSON || (is_table && options->csv != CSV_POINTS);
    const bool holds_times =
        options->format == FORMAT_JSON || options->format == FORMAT_HTML || options->frames;
    const option_rule rules[] = {
        {options->frames && !holds_frames, "frames", "needs the format json, or csv without csv=points"},
        {options->feed_rate > 0 && !holds_times, "feed_rate",
         "needs the format json or html, or csv with frames"},
    };
    return exchange_check_rules(exchange, rules, COUNT_OF(rules));
}

/* The blade may stray by what the block leaves of the tolerance. Both blocks at a seam may stray, in opposite
 * ways. */
static double allowed_stray(const api_exchange *exchange, const cut_design *cut,
                            const elastica_sweep *block) {
    if (!exchange->options.frames && exchange->options.feed_rate == 0)
        return INFINITY; /* the sheet then needs only how far the blade travels, which the sections tell */
    const double tolerance = exchange->options.fit.tolerance;
    return fmin(tolerance - cut->drift - block->max_deviation, (tolerance - cut->plan->max_seam_gap) / 2);
}

static bool refuse_path(api_exchange *exchange, size_t index, elastica_status status,
                        const robot_path *path) {
    problem_details *problem = &exchange->problem;
    char name[BLOCK_NAME_SIZE];
    name_block(index, name);
    if (status == ELASTICA_TIMEOUT)
        return exchange_refuse(exchange, &(elastica_error){.status = status});
    if (status == ELASTICA_NO_MEMORY)
        return refuse_for_memory(problem);
    if (status == ELASTICA_TOO_LARGE)
        return refuse(
            problem, "too_large",
            "the robots need more than the %zu frames that an answer holds (--max-answer-points); raise the "
            "tolerance, or send the design in parts",
            exchange->request->limits.max_answer_points / POINTS_A_FRAME);
    refuse(problem, "not_converged",
           "in block %s, no straight step is short enough to keep the blade from buckling or leaving the "
           "tolerance; "
           "try another tolerance, or a shorter blade",
           name);
    const robot_frame *last = &path->frames[path->frame_count - 1];
    const elastica_point first = last->clamps[0].point;
    const elastica_point second = last->clamps[1].point;
    problem->located = true;
    problem->location =
        surface_place(&last->plane, (elastica_point){(first.x + second.x) / 2, (first.y + second.y) / 2});
    return false;
}

static bool plan_each(api_exchange *exchange, cut_design *cut) {
    cut->robot_paths = calloc(cut->plan->sweep_count, sizeof *cut->robot_paths);
    if (!cut->robot_paths)
        return refuse_for_memory(&exchange->problem);
    size_t frames_left = exchange->request->limits.max_answer_points / POINTS_A_FRAME;
    for (size_t i = 0; i < cut->plan->sweep_count; i++) {
        const elastica_sweep *block = elastica_plan_sweep(cut->plan, i);
        robot_path *path = &cut->robot_paths[i];
        elastica_options timed;
        if (!exchange_time_left(exchange, &timed))
            return false;
        const robot_options options = {.allowed_stray = allowed_stray(exchange, cut, block),
                                       .max_curvature = timed.limits.max_curvature,
                                       .max_frames = frames_left,
                                       .timeout_ms = timed.timeout_ms};
        const elastica_status status = robot_path_of(block, &options, path);
        if (status)
            return refuse_path(exchange, i, status, path);
        frames_left -= path->frame_count;
    }
    return true;
}

void plan_robot_paths(api_exchange *exchange, cut_design *cut) {
    const request_options *options = &exchange->options;
    const bool wanted = options->frames || options->feed_rate > 0 || options->format == FORMAT_HTML;
    if (wanted && !exchange->problem.code && !plan_each(exchange, cut))
        release_robot_paths(cut);
}

void release_robot_paths(cut_design *cut) {
    for (size_t i = 0; cut->robot_paths && i < cut->plan->sweep_count; i++)
        free(cut->robot_paths[i].frames);
    free(cut->robot_paths);
    cut->robot_paths = NULL;
}
