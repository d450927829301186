#include "batch/envelope.h"

#include "text/suggest.h"
#include "json/field.h"
#include "json/scan.h"

#define BATCH_FORMS "send {\"items\": […]}, or a request a line as application/x-ndjson"

static bool expected(const envelope *e, const char *wanted, problem *p) {
    refuse(p, "malformed", "not a valid batch at line %zu: expected %s", e->lines + 1, wanted);
    p->line = e->lines + 1;
    return false;
}

static bool refuse_member(const char *key, const char *what, const char *advice, problem *p) {
    return field_refuse(&(field){NULL, &(field){0}, key, 0}, p, "%s; %s", what, advice);
}

static bool go(envelope *e, envelope_place place) {
    e->may_close = false;
    e->place = place;
    return true;
}

static bool enter(envelope *e, envelope_place place) {
    go(e, place);
    e->may_close = true;
    return true;
}

static bool end_key(envelope *e, problem *p) {
    static const char *const names[] = {"defaults", "items"};
    api_bytes key = {e->key, e->key_size};
    e->key[e->key_size] = '\0';
    bool is_items = json_key_is(key, "items");
    if (!is_items && !json_key_is(key, "defaults")) {
        char advice[100];
        advise_name(advice, sizeof advice, e->key, names, 2);
        return refuse_member(e->key, "is not a field of a batch", advice, p);
    }
    bool *seen = is_items ? &e->has_items : &e->has_defaults;
    if (*seen)
        return refuse_member(is_items ? "items" : "defaults", "is given twice", "keep one", p);
    *seen = true;
    e->after_colon = is_items ? BEFORE_ITEMS : BEFORE_DEFAULTS;
    return go(e, BEFORE_COLON);
}

static bool step_key(envelope *e, char c, problem *p) {
    nesting_step(&e->nesting, c);
    if (!e->nesting.in_string)
        return end_key(e, p);
    if (e->key_size + 1 < sizeof e->key)
        e->key[e->key_size++] = c;
    return true;
}

static bool end_value(envelope *e, uint64_t end, problem *p) {
    batch_range value = {e->value_start, end - e->value_start};
    if (e->place == IN_ITEM)
        return e->on_item(e->context, value) && go(e, AFTER_ITEM);
    e->defaults = value;
    if (value.size <= BATCH_MAX_DEFAULTS_SIZE)
        return go(e, AFTER_MEMBER);
    refuse(p, "too_large", "defaults is over %d bytes; it holds options only", BATCH_MAX_DEFAULTS_SIZE);
    return point_at(p, "/defaults");
}

static bool ends_word(char c) {
    return c == ',' || c == ']' || c == '}' || is_json_space(c);
}

static bool step_between(envelope *e, body_unit unit, problem *p);

static bool step_value(envelope *e, body_unit unit, problem *p) {
    json_nesting *n = &e->nesting;
    bool enclosed = n->depth || n->in_string;
    if (!enclosed && ends_word(unit.c))
        return end_value(e, unit.from, p) && step_between(e, unit, p);
    nesting_step(n, unit.c);
    const bool has_closed = enclosed && !n->depth && !n->in_string;
    return !has_closed || end_value(e, unit.to, p);
}

static bool begin_value(envelope *e, envelope_place place, body_unit unit, problem *p) {
    if (ends_word(unit.c))
        return expected(e, "a value", p);
    e->value_start = unit.from;
    return go(e, place) && step_value(e, unit, p);
}

static bool step_between(envelope *e, body_unit unit, problem *p) {
    char c = unit.c;
    if (is_json_space(c))
        return true;
    switch (e->place) {
    case BEFORE_BODY:
        return c == '{' ? enter(e, BEFORE_KEY) : expected(e, "an object; " BATCH_FORMS, p);
    case BEFORE_KEY:
        if (c == '}' && e->may_close)
            return go(e, AFTER_BODY);
        e->key_size = 0;
        nesting_step(&e->nesting, c);
        return c == '"' ? go(e, IN_KEY) : expected(e, "a field's name in double quotes", p);
    case BEFORE_COLON:
        return c == ':' ? go(e, e->after_colon) : expected(e, "':'", p);
    case BEFORE_DEFAULTS:
        return begin_value(e, IN_DEFAULTS, unit, p);
    case BEFORE_ITEMS:
        return c == '[' ? enter(e, BEFORE_ITEM)
                        : refuse_member("items", "is no array", "list requests in it", p);
    case BEFORE_ITEM:
        return c == ']' && e->may_close ? go(e, AFTER_MEMBER) : begin_value(e, IN_ITEM, unit, p);
    case AFTER_ITEM:
        if (c == ',')
            return go(e, BEFORE_ITEM);
        return c == ']' ? go(e, AFTER_MEMBER) : expected(e, "',' or ']'", p);
    case AFTER_MEMBER:
        if (c == ',')
            return go(e, BEFORE_KEY);
        return c == '}' ? go(e, AFTER_BODY) : expected(e, "',' or '}'", p);
    default:
        return expected(e, "nothing more after its object", p);
    }
}

bool envelope_step(envelope *e, body_unit unit, problem *p) {
    bool ok = e->place == IN_ITEM || e->place == IN_DEFAULTS ? step_value(e, unit, p)
              : e->place == IN_KEY                           ? step_key(e, unit.c, p)
                                                             : step_between(e, unit, p);
    if (unit.c == '\n')
        e->lines++;
    return ok;
}

bool envelope_finish(const envelope *e, problem *p) {
    if (e->place != AFTER_BODY)
        return expected(e, "more, but the body ends", p);
    return e->has_items || refuse_member("items", "is missing", BATCH_FORMS, p);
}
