/* The routes that make pieces with no curve to fit: /v1/evaluate and /v1/solve. */
#include "answer/piece.h"
#include "routes/exchange.h"

/* A clamp may carry a curvature, which is not used, so that a piece's `start` and `end` can be sent as they
 * came. */
static bool read_state(const json_field *field, bool needs_curvature, elastica_state *state,
                       problem_details *problem) {
    static const char *const names[] = {"point", "angle", "curvature"};
    json_field members[3];
    *state = (elastica_state){0};
    return field_object(field, names, 3, members, problem) &&
           field_point(&members[0], &state->point, problem) &&
           field_number(&members[1], &state->angle, problem) &&
           (!(needs_curvature || members[2].json) || field_number(&members[2], &state->curvature, problem));
}

static bool read_params(const json_field *field, elastica_params *params, problem_details *problem) {
    static const char *const names[] = {"k", "s0", "ell", "scale", "phi", "x0", "y0"};
    double *values[] = {&params->k,   &params->s0, &params->ell, &params->scale,
                        &params->phi, &params->x0, &params->y0};
    json_field members[COUNT_OF(names)];
    bool ok = field_object(field, names, COUNT_OF(names), members, problem);
    for (size_t i = 0; ok && i < COUNT_OF(names); i++)
        ok = field_number(&members[i], values[i], problem);
    return ok;
}

static bool read_force(const json_field *field, elastica_point *force, problem_details *problem) {
    if (!cJSON_IsArray(field->json) || cJSON_GetArraySize(field->json) != 2)
        return field_expected(field, "two numbers, as [λ1, λ2]", problem);
    return field_point(field, force, problem);
}

static bool read_request(api_exchange *exchange, const char *const *names, size_t count,
                         json_field *members) {
    return exchange_parse_json_only(exchange) && exchange_read(exchange, names, count, members) &&
           exchange_begin_work(exchange);
}

enum { START, LENGTH, FORCE, PARAMS };

static bool evaluate(api_exchange *exchange, const json_field *members, elastica_result **result) {
    problem_details *problem = &exchange->problem;
    elastica_error error;
    if (members[PARAMS].json) {
        for (int i = START; i < PARAMS; i++)
            if (members[i].json)
                return field_refuse(&members[i], problem,
                                    "cannot stand beside params; give one or the other");
        elastica_params params;
        return read_params(&members[PARAMS], &params, problem) &&
               (!elastica_evaluate_params(params, &exchange->options.fit, result, &error) ||
                exchange_refuse(exchange, &error));
    }
    if (!members[START].json && !members[LENGTH].json && !members[FORCE].json)
        return field_expected(&members[PARAMS], "it, or else start, length and force", problem);

    elastica_state start;
    elastica_point force = {0};
    double length;
    return read_state(&members[START], true, &start, problem) &&
           field_number(&members[LENGTH], &length, problem) && read_force(&members[FORCE], &force, problem) &&
           (!elastica_evaluate_start(start, length, force, &exchange->options.fit, result, &error) ||
            exchange_refuse(exchange, &error));
}

bool route_evaluate(api_exchange *exchange) {
    static const char *const names[] = {"start", "length", "force", "params"};
    json_field members[COUNT_OF(names)] = {0};
    elastica_result *result = NULL;
    bool ok = read_request(exchange, names, COUNT_OF(names), members) && evaluate(exchange, members, &result);
    if (ok) {
        exchange_count(exchange, result);
        exchange_begin_answer(exchange);
        buffer_char(&exchange->writer.out, ',');
        ok = write_piece_members(&exchange->writer, elastica_result_piece(result, 0));
    }
    elastica_result_free(result);
    return ok;
}

static bool write_shapes(api_exchange *exchange, const elastica_result *result) {
    byte_buffer *out = &exchange->writer.out;
    exchange_count(exchange, result);
    exchange_begin_answer(exchange);
    buffer_text(out, ",\"pieces\":[");
    for (size_t i = 0; i < piece_count(result); i++) {
        buffer_text(out, i ? ",{" : "{");
        if (!write_piece_members(&exchange->writer, elastica_result_piece(result, i)))
            return false;
        buffer_char(out, '}');
    }
    buffer_char(out, ']');
    return true;
}

bool route_solve(api_exchange *exchange) {
    static const char *const names[] = {"start", "end", "length"};
    json_field members[COUNT_OF(names)] = {0};
    problem_details *problem = &exchange->problem;
    elastica_state start, end;
    double length;
    elastica_options options;
    elastica_error error;
    elastica_result *result = NULL;
    bool ok = read_request(exchange, names, COUNT_OF(names), members) &&
              read_state(&members[0], false, &start, problem) &&
              read_state(&members[1], false, &end, problem) && field_number(&members[2], &length, problem) &&
              exchange_time_left(exchange, &options) &&
              (!elastica_solve(start, end, length, &options, &result, &error) ||
               exchange_refuse(exchange, &error)) &&
              write_shapes(exchange, result);
    elastica_result_free(result);
    return ok;
}
