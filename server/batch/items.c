#include "batch/items.h"

#include "base/problem.h"
#include "batch/intake.h"

#include <stdlib.h>

/* Bytes from the start of an item that is over the limit. An id that comes later is not echoed. */
enum { KEPT_OF_TOO_LARGE = 1024 };

typedef struct {
    batch_range text;
    uint64_t size_as_sent; /* less than the text's for a file, which is kept as base64 */
} item_entry;

struct item_list {
    item_list_config config;
    batch_intake *intake;    /* NULL where the items come delimited */
    body_spool body, ranges; /* the items' text, and an item_entry for each */
    uint64_t first_index, count;
    bool too_many, no_room;
    api_response defaults;
};

static bool keep_text(void *context, api_bytes text) {
    item_list *items = context;
    items->no_room = !spool_append(&items->body, text.data, text.size);
    return !items->no_room;
}

static bool note_item(void *context, batch_range text, uint64_t size_as_sent) {
    item_list *items = context;
    const item_entry entry = {text, size_as_sent};
    items->too_many = ++items->count > items->config.max_items;
    items->no_room = !spool_append(&items->ranges, &entry, sizeof entry);
    return !items->too_many && !items->no_room;
}

item_list *item_list_new_empty(spool_place place, uint64_t first_index) {
    item_list *items = malloc(sizeof *items);
    if (items)
        *items = (item_list){.config = {place, .max_item_size = SIZE_MAX - 1, .max_items = SIZE_MAX},
                             .body = spool_new(place),
                             .ranges = spool_new(place),
                             .first_index = first_index};
    return items;
}

bool item_list_add(item_list *items, batch_item item) {
    const batch_range text = {spool_size(&items->body), item.text.size};
    return keep_text(items, item.text) && note_item(items, text, item.too_large ? SIZE_MAX : text.size);
}

item_list *item_list_new(const item_list_config *config, api_bytes content_type) {
    item_list *items = item_list_new_empty(config->place, 0);
    if (!items)
        return NULL;
    items->config = *config;
    items->intake = batch_intake_new(content_type, (batch_sink){keep_text, note_item, items});
    if (items->intake)
        return items;
    free(items);
    return NULL;
}

void item_list_free(item_list *items) {
    if (!items)
        return;
    batch_intake_free(items->intake);
    spool_release(&items->body);
    spool_release(&items->ranges);
    api_response_free(&items->defaults);
    free(items);
}

static api_response why_refused(const item_list *items) {
    if (items->too_many)
        return problem_of("too_large", "The batch has more than %zu items (--max-batch-items). Split it.",
                          items->config.max_items);
    if (!items->no_room)
        return batch_intake_problem(items->intake);
    const memory_budget *memory = items->config.place.memory;
    if (items->body.tail.size + items->ranges.tail.size <= memory->limit)
        return api_problem("busy", "Other requests hold the room that this batch needs. Try again shortly.");
    return problem_of("too_large",
                      "No temporary folder has room for this batch (--spool-dir), and it is larger than the "
                      "%zu bytes of memory allowed in place of one (--max-buffered-bytes). Split it.",
                      memory->limit);
}

bool item_list_feed(item_list *items, api_bytes chunk, api_response *problem) {
    if (batch_intake_feed(items->intake, chunk))
        return true;
    *problem = why_refused(items);
    return false;
}

static api_response check_defaults(item_list *items, api_bytes query) {
    batch_range range = batch_intake_defaults_range(items->intake);
    const char *text = spool_read(&items->body, range.offset, range.size);
    return text ? batch_intake_defaults(items->intake, query, (api_bytes){text, range.size})
                : api_problem("busy", "The batch could not be read back from its temporary file.");
}

bool item_list_finish(item_list *items, api_bytes query, api_response *problem) {
    api_response outcome =
        batch_intake_finish(items->intake) ? check_defaults(items, query) : why_refused(items);
    if (outcome.status == 200)
        items->defaults = outcome;
    else
        *problem = outcome;
    return outcome.status == 200;
}

uint64_t item_list_count(const item_list *items) {
    return items->count;
}

api_bytes item_list_defaults(const item_list *items) {
    return (api_bytes){items->defaults.body, items->defaults.size};
}

bool item_list_is_envelope(const item_list *items) {
    return items->intake && batch_intake_is_envelope(items->intake);
}

/* Fills in all of the item but its data. */
static bool locate(item_list *items, uint64_t index, batch_item *item, uint64_t *offset) {
    item_entry entry;
    const char *bytes = spool_read(&items->ranges, (index - items->first_index) * sizeof entry, sizeof entry);
    if (!bytes)
        return false;
    memcpy(&entry, bytes, sizeof entry);
    item->too_large = entry.size_as_sent > items->config.max_item_size;
    item->text.size =
        item->too_large && entry.text.size > KEPT_OF_TOO_LARGE ? KEPT_OF_TOO_LARGE : entry.text.size;
    *offset = entry.text.offset;
    return true;
}

bool item_list_read(item_list *items, uint64_t index, batch_item *item) {
    uint64_t offset;
    item->text.data =
        locate(items, index, item, &offset) ? spool_read(&items->body, offset, item->text.size) : NULL;
    return item->text.data != NULL;
}

size_t item_list_size_at(item_list *items, uint64_t index) {
    batch_item item;
    uint64_t offset;
    return locate(items, index, &item, &offset) ? item.text.size : 0;
}

void item_list_rest(item_list *items) {
    spool_rest(&items->body);
}
