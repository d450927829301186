#include "batch/envelope.h"

#include "text/suggest.h"
#include "json/field.h"
#include "json/scan.h"

#define BATCH_FORMS "send {\"items\": […]}, or a request a line as application/x-ndjson"

static bool expected(const batch_envelope *envelope, const char *wanted, problem_details *problem) {
    refuse(problem, "malformed", "not a valid batch at line %zu: expected %s", envelope->lines + 1, wanted);
    problem->line = envelope->lines + 1;
    return false;
}

static bool refuse_member(const char *key, const char *what, const char *advice, problem_details *problem) {
    return field_refuse(&(json_field){NULL, &(json_field){0}, key, 0}, problem, "%s; %s", what, advice);
}

static bool go(batch_envelope *envelope, envelope_place place) {
    envelope->may_close = false;
    envelope->place = place;
    return true;
}

static bool enter(batch_envelope *envelope, envelope_place place) {
    go(envelope, place);
    envelope->may_close = true;
    return true;
}

static bool end_key(batch_envelope *envelope, problem_details *problem) {
    static const char *const names[] = {"defaults", "items"};
    api_bytes key = {envelope->key, envelope->key_size};
    envelope->key[envelope->key_size] = '\0';
    bool is_items = json_key_is(key, "items");
    if (!is_items && !json_key_is(key, "defaults")) {
        char advice[100];
        advise_name(advice, sizeof advice, envelope->key, names, 2);
        return refuse_member(envelope->key, "is not a field of a batch", advice, problem);
    }
    bool *seen = is_items ? &envelope->has_items : &envelope->has_defaults;
    if (*seen)
        return refuse_member(is_items ? "items" : "defaults", "is given twice", "keep one", problem);
    *seen = true;
    envelope->after_colon = is_items ? BEFORE_ITEMS : BEFORE_DEFAULTS;
    return go(envelope, BEFORE_COLON);
}

static bool step_key(batch_envelope *envelope, char c, problem_details *problem) {
    nesting_step(&envelope->nesting, c);
    if (!envelope->nesting.in_string)
        return end_key(envelope, problem);
    if (envelope->key_size + 1 < sizeof envelope->key)
        envelope->key[envelope->key_size++] = c;
    return true;
}

static bool end_value(batch_envelope *envelope, uint64_t end, problem_details *problem) {
    batch_range value = {envelope->value_start, end - envelope->value_start};
    if (envelope->place == IN_ITEM)
        return envelope->on_item(envelope->context, value) && go(envelope, AFTER_ITEM);
    envelope->defaults = value;
    if (value.size <= BATCH_MAX_DEFAULTS_SIZE)
        return go(envelope, AFTER_MEMBER);
    refuse(problem, "too_large", "defaults is over %d bytes; it holds options only", BATCH_MAX_DEFAULTS_SIZE);
    return point_at(problem, "/defaults");
}

static bool ends_word(char c) {
    return c == ',' || c == ']' || c == '}' || is_json_space(c);
}

static bool step_between(batch_envelope *envelope, body_unit unit, problem_details *problem);

static bool step_value(batch_envelope *envelope, body_unit unit, problem_details *problem) {
    json_nesting *nesting = &envelope->nesting;
    bool enclosed = nesting->depth || nesting->in_string;
    if (!enclosed && ends_word(unit.c))
        return end_value(envelope, unit.from, problem) && step_between(envelope, unit, problem);
    nesting_step(nesting, unit.c);
    const bool has_closed = enclosed && !nesting->depth && !nesting->in_string;
    return !has_closed || end_value(envelope, unit.to, problem);
}

static bool begin_value(batch_envelope *envelope, envelope_place place, body_unit unit,
                        problem_details *problem) {
    if (ends_word(unit.c))
        return expected(envelope, "a value", problem);
    envelope->value_start = unit.from;
    return go(envelope, place) && step_value(envelope, unit, problem);
}

static bool step_between(batch_envelope *envelope, body_unit unit, problem_details *problem) {
    char c = unit.c;
    if (is_json_space(c))
        return true;
    switch (envelope->place) {
    case BEFORE_BODY:
        return c == '{' ? enter(envelope, BEFORE_KEY)
                        : expected(envelope, "an object; " BATCH_FORMS, problem);
    case BEFORE_KEY:
        if (c == '}' && envelope->may_close)
            return go(envelope, AFTER_BODY);
        envelope->key_size = 0;
        nesting_step(&envelope->nesting, c);
        return c == '"' ? go(envelope, IN_KEY)
                        : expected(envelope, "a field's name in double quotes", problem);
    case BEFORE_COLON:
        return c == ':' ? go(envelope, envelope->after_colon) : expected(envelope, "':'", problem);
    case BEFORE_DEFAULTS:
        return begin_value(envelope, IN_DEFAULTS, unit, problem);
    case BEFORE_ITEMS:
        return c == '[' ? enter(envelope, BEFORE_ITEM)
                        : refuse_member("items", "is no array", "list requests in it", problem);
    case BEFORE_ITEM:
        return c == ']' && envelope->may_close ? go(envelope, AFTER_MEMBER)
                                               : begin_value(envelope, IN_ITEM, unit, problem);
    case AFTER_ITEM:
        if (c == ',')
            return go(envelope, BEFORE_ITEM);
        return c == ']' ? go(envelope, AFTER_MEMBER) : expected(envelope, "',' or ']'", problem);
    case AFTER_MEMBER:
        if (c == ',')
            return go(envelope, BEFORE_KEY);
        return c == '}' ? go(envelope, AFTER_BODY) : expected(envelope, "',' or '}'", problem);
    default:
        return expected(envelope, "nothing more after its object", problem);
    }
}

bool envelope_step(batch_envelope *envelope, body_unit unit, problem_details *problem) {
    bool ok = envelope->place == IN_ITEM || envelope->place == IN_DEFAULTS
                  ? step_value(envelope, unit, problem)
              : envelope->place == IN_KEY ? step_key(envelope, unit.c, problem)
                                          : step_between(envelope, unit, problem);
    if (unit.c == '\n')
        envelope->lines++;
    return ok;
}

bool envelope_finish(const batch_envelope *envelope, problem_details *problem) {
    if (envelope->place != AFTER_BODY)
        return expected(envelope, "more, but the body ends", problem);
    return envelope->has_items || refuse_member("items", "is missing", BATCH_FORMS, problem);
}
