/* The routes that make pieces with no curve to fit: /v1/evaluate and /v1/solve. */
#include "answer/piece.h"
#include "routes/exchange.h"

/* A clamp may carry a curvature, which is not used, so that a piece's `start` and `end` can be sent as they
 * came. */
static bool read_state(const field *f, bool needs_curvature, elastica_state *state, problem *p) {
    static const char *const names[] = {"point", "angle", "curvature"};
    field members[3];
    *state = (elastica_state){0};
    return field_object(f, names, 3, members, p) && field_point(&members[0], &state->point, p) &&
           field_number(&members[1], &state->angle, p) &&
           (!(needs_curvature || members[2].json) || field_number(&members[2], &state->curvature, p));
}

static bool read_params(const field *f, elastica_params *params, problem *p) {
    static const char *const names[] = {"k", "s0", "ell", "scale", "phi", "x0", "y0"};
    double *values[] = {&params->k,   &params->s0, &params->ell, &params->scale,
                        &params->phi, &params->x0, &params->y0};
    field members[COUNT_OF(names)];
    bool ok = field_object(f, names, COUNT_OF(names), members, p);
    for (size_t i = 0; ok && i < COUNT_OF(names); i++)
        ok = field_number(&members[i], values[i], p);
    return ok;
}

static bool read_force(const field *f, elastica_point *force, problem *p) {
    if (!cJSON_IsArray(f->json) || cJSON_GetArraySize(f->json) != 2)
        return field_expected(f, "two numbers, as [λ1, λ2]", p);
    return field_point(f, force, p);
}

static bool read_request(exchange *x, const char *const *names, size_t count, field *members) {
    return exchange_parse_json_only(x) && exchange_read(x, names, count, members) && exchange_begin_work(x);
}

enum { START, LENGTH, FORCE, PARAMS };

static bool evaluate(exchange *x, const field *members, elastica_result **result) {
    problem *p = &x->problem;
    elastica_error error;
    if (members[PARAMS].json) {
        for (int i = START; i < PARAMS; i++)
            if (members[i].json)
                return field_refuse(&members[i], p, "cannot stand beside params; give one or the other");
        elastica_params params;
        return read_params(&members[PARAMS], &params, p) &&
               (!elastica_evaluate_params(params, &x->options.fit, result, &error) ||
                exchange_refuse(x, &error));
    }
    if (!members[START].json && !members[LENGTH].json && !members[FORCE].json)
        return field_expected(&members[PARAMS], "it, or else start, length and force", p);

    elastica_state start;
    elastica_point force = {0};
    double length;
    return read_state(&members[START], true, &start, p) && field_number(&members[LENGTH], &length, p) &&
           read_force(&members[FORCE], &force, p) &&
           (!elastica_evaluate_start(start, length, force, &x->options.fit, result, &error) ||
            exchange_refuse(x, &error));
}

bool route_evaluate(exchange *x) {
    static const char *const names[] = {"start", "length", "force", "params"};
    field members[COUNT_OF(names)] = {0};
    elastica_result *result = NULL;
    bool ok = read_request(x, names, COUNT_OF(names), members) && evaluate(x, members, &result);
    if (ok) {
        exchange_count(x, result);
        exchange_begin_answer(x);
        buffer_char(&x->writer.out, ',');
        ok = write_piece_members(&x->writer, elastica_result_piece(result, 0));
    }
    elastica_result_free(result);
    return ok;
}

static bool write_shapes(exchange *x, const elastica_result *result) {
    buffer *out = &x->writer.out;
    exchange_count(x, result);
    exchange_begin_answer(x);
    buffer_text(out, ",\"pieces\":[");
    for (size_t i = 0; i < piece_count(result); i++) {
        buffer_text(out, i ? ",{" : "{");
        if (!write_piece_members(&x->writer, elastica_result_piece(result, i)))
            return false;
        buffer_char(out, '}');
    }
    buffer_char(out, ']');
    return true;
}

bool route_solve(exchange *x) {
    static const char *const names[] = {"start", "end", "length"};
    field members[COUNT_OF(names)] = {0};
    problem *p = &x->problem;
    elastica_state start, end;
    double length;
    elastica_options options;
    elastica_error error;
    elastica_result *result = NULL;
    bool ok =
        read_request(x, names, COUNT_OF(names), members) && read_state(&members[0], false, &start, p) &&
        read_state(&members[1], false, &end, p) && field_number(&members[2], &length, p) &&
        exchange_time_left(x, &options) &&
        (!elastica_solve(start, end, length, &options, &result, &error) || exchange_refuse(x, &error)) &&
        write_shapes(x, result);
    elastica_result_free(result);
    return ok;
}
