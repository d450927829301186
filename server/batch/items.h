/* The body of a batch or job: split and spooled as it arrives, then read an item at a time. */
#ifndef SERVER_BATCH_ITEMS_H
#define SERVER_BATCH_ITEMS_H

#include "api.h"
#include "batch/spool.h"

typedef struct {
    spool_place place;
    size_t max_item_size; /* a larger item fails alone */
    size_t max_items;
} item_list_config;

typedef struct item_list item_list;

typedef struct {
    api_bytes text;
    bool too_large; /* then `text` is only its start, in which to find the id */
} batch_item;

/* NULL without memory. */
item_list *item_list_new(const item_list_config *config, api_bytes content_type);
void item_list_free(item_list *items);

/* Both return false once the body is refused, with the reason in `problem`. The query adds to the defaults.
 */
bool item_list_feed(item_list *items, api_bytes chunk, api_response *problem);
bool item_list_finish(item_list *items, api_bytes query, api_response *problem);

/* A list of items that are already delimited, with indices from `first_index` on. It needs no finishing. */
item_list *item_list_new_empty(spool_place place, uint64_t first_index);

/* False where there is no room. */
bool item_list_add(item_list *items, batch_item item);

/* The rest is for a finished list. */
uint64_t item_list_count(const item_list *items);
api_bytes item_list_defaults(const item_list *items);
bool item_list_is_envelope(const item_list *items);

/* The item's text is valid until the next call. False if the spool cannot be read. */
bool item_list_read(item_list *items, uint64_t index, batch_item *item);

/* Of the text that item_list_read() would give; 0 if the spool cannot be read. */
size_t item_list_size_at(item_list *items, uint64_t index);

/* Frees the memory of the item last read. */
void item_list_rest(item_list *items);

#endif
