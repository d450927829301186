/* /v1/cut: a design, the shop's blades and its stock in; blocks and their sweeps out. */
#include "answer/blocks.h"
#include "answer/shop/frames.h"
#include "answer/shop/sheet.h"
#include "answer/shop/stl.h"
#include "routes/cut_input.h"
#include "routes/robot_paths.h"

#include <math.h>
#include <stdio.h>

/* Blocks that the design covers less than this share of have foam to trim. */
static const double FULLY_COVERED = 0.998;

static elastica_cut_options cut_options_of(const request_options *options) {
    const stock_options *stock = &options->stock;
    elastica_cut_options asked = elastica_default_cut_options();
    asked.blade_lengths = options->blade_lengths.at;
    asked.blade_count = options->blade_lengths.count;
    asked.keep = (elastica_point3){stock->keep.at[0], stock->keep.at[1], stock->keep.at[2]};
    memcpy(asked.max_size, stock->max_size.at, sizeof asked.max_size);
    asked.kerf = stock->kerf;
    asked.max_tilt_deg = options->max_tilt_deg;
    asked.max_step = options->sweep.max_step;
    if (options_given(options, "stock.clearance"))
        asked.clearance = stock->clearance;
    if (options_given(options, "crease_angle_deg"))
        asked.crease_angle_deg = options->sweep.crease_angle_deg;
    return asked;
}

static void add_warnings(api_exchange *exchange, const elastica_plan *plan) {
    if (plan->hidden_share > 0.005)
        exchange_warn(
            exchange,
            "%.0f%% of the model's area, such as its back and its upright sides, cannot be seen from the "
            "waste side, and is not cut.",
            100 * plan->hidden_share);
    if (plan->covered_share < FULLY_COVERED)
        exchange_warn(
            exchange,
            "The design covers %.1f%% of its blocks. The blade runs on over the rest, outside the outline "
            "and over holes; trim that foam afterwards.",
            100 * plan->covered_share);
}

/* A refusal may come with no warnings, and a wrong unit is its likeliest cause. */
static void refuse_plan(api_exchange *exchange, const cut_design *cut, const elastica_error *error) {
    exchange_refuse(exchange, error);
    char *detail = exchange->problem.detail;
    const size_t used = strlen(detail);
    if (cut->doubtful_size)
        snprintf(detail + used, sizeof exchange->problem.detail - used,
                 ". The model's size is doubtful beside the stock's: say what its numbers are, as with "
                 "units=m or units=mm");
}

/* False where there is nothing to write. A plan that misses a promise sets the problem. */
static bool plan_cut(api_exchange *exchange, cut_design *cut) {
    exchange_end_reading(exchange);
    elastica_options options;
    if (!exchange_time_left(exchange, &options))
        return false;
    options.tolerance -= cut->drift;
    const elastica_cut_options cut_options = cut_options_of(&exchange->options);
    elastica_error error;
    if (elastica_cut(cut->surface, &options, &cut_options, &cut->plan, &error))
        refuse_plan(exchange, cut, &error);
    const elastica_plan *plan = cut->plan;
    if (!plan)
        return false;
    exchange->problem.located = plan->located;
    exchange->problem.location = plan->location;
    exchange->totals.paths = plan->sweep_count;
    exchange->totals.max_deviation = plan->max_deviation + cut->drift;
    for (size_t i = 0; i < plan->sweep_count; i++)
        exchange->totals.pieces += elastica_plan_sweep(plan, i)->section_count;
    if (!exchange->problem.code)
        add_warnings(exchange, plan);
    plan_robot_paths(exchange, cut);
    return plan->sweep_count;
}

static bool write_cut(api_exchange *exchange, const void *answer) {
    static bool (*const writers[])(answer_writer *, const cut_design *) = {
        [FORMAT_JSON] = write_cut_members,
        [FORMAT_CSV] = write_cut_csv,
        [FORMAT_OBJ] = write_cut_obj,
        [FORMAT_STL] = write_cut_stl,
    };
    if (exchange->options.format == FORMAT_HTML)
        return write_shop_sheet(&exchange->writer, answer, exchange->id,
                                (api_bytes){exchange->warnings.data, exchange->warnings.size}) &&
               !exchange->warnings.failed;
    if (exchange->options.format == FORMAT_CSV && exchange->options.frames)
        return write_frames_csv(&exchange->writer, answer);
    if (exchange->options.format == FORMAT_JSON)
        exchange_write_warnings(exchange);
    return writers[exchange->options.format](&exchange->writer, answer);
}

bool route_cut(api_exchange *exchange) {
    cut_design cut = {0};
    exchange->route = API_CUT;
    const bool ok = read_cut_design(exchange, &cut) && plan_cut(exchange, &cut) &&
                    exchange_answer(exchange, write_cut, &cut);
    release_robot_paths(&cut);
    elastica_plan_free(cut.plan);
    elastica_surface_free(cut.surface);
    return ok;
}
