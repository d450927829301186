/* Follows {"defaults": {…}, "items": […]} a character at a time. */
#ifndef API_BATCH_ENVELOPE_H
#define API_BATCH_ENVELOPE_H

#include "answer/problem.h"
#include "batch.h"

/* A code unit of the body. All that matters here is ASCII, so any other is just some letter. */
typedef struct {
    char c;
    uint64_t from, to; /* its bytes */
} body_unit;

/* The strings and brackets of JSON, with no regard for its grammar. */
typedef struct {
    uint64_t depth;
    bool in_string, escaped;
} json_nesting;

static inline void nesting_step(json_nesting *nesting, char c) {
    if (nesting->in_string) {
        nesting->in_string = nesting->escaped || c != '"';
        nesting->escaped = !nesting->escaped && c == '\\';
    } else {
        nesting->in_string = c == '"';
        if (c == '{' || c == '[')
            nesting->depth++;
        else if (c == '}' || c == ']')
            nesting->depth--;
    }
}

static inline bool is_json_space(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

typedef enum {
    BEFORE_BODY,
    BEFORE_KEY,
    IN_KEY,
    BEFORE_COLON,
    BEFORE_DEFAULTS,
    IN_DEFAULTS,
    BEFORE_ITEMS,
    BEFORE_ITEM,
    IN_ITEM,
    AFTER_ITEM,
    AFTER_MEMBER,
    AFTER_BODY
} envelope_place;

/* Starts zeroed, but for the handler. */
typedef struct {
    batch_item_handler *on_item;
    void *context;
    batch_range defaults;

    envelope_place place, after_colon;
    bool may_close; /* just after an opening bracket */
    bool has_defaults, has_items;
    json_nesting nesting;
    uint64_t value_start;
    size_t lines;
    char key[64];
    size_t key_size;
} batch_envelope;

/* False with a problem, or with none where the handler stopped. */
bool envelope_step(batch_envelope *envelope, body_unit unit, problem_details *problem);
bool envelope_finish(const batch_envelope *envelope, problem_details *problem);

#endif
