/* Items as a chunk stores them: for each, four bytes, lowest first, and then its text. The four bytes are the
 * text's size, plus 2^31 for an item that was too large. */
#ifndef SERVER_STORE_CHUNK_ITEMS_H
#define SERVER_STORE_CHUNK_ITEMS_H

#include "batch/items.h"

#include <endian.h>

#define CHUNK_ITEM_TOO_LARGE UINT32_C(0x80000000)

/* The four bytes before an item's text. */
static inline uint32_t chunk_item_head(batch_item item) {
    return htole32((uint32_t)item.text.size | (item.too_large ? CHUNK_ITEM_TOO_LARGE : 0));
}

static inline void chunk_items_append(byte_buffer *items, batch_item item) {
    const uint32_t head = chunk_item_head(item);
    items->failed = items->failed || item.text.size >= CHUNK_ITEM_TOO_LARGE;
    buffer_append(items, &head, sizeof head);
    buffer_append(items, item.text.data, item.text.size);
}

/* Takes the first item off `rest`. False where there is no whole one. */
static inline bool chunk_items_take(api_bytes *rest, batch_item *item) {
    uint32_t head;
    if (rest->size < sizeof head)
        return false;
    memcpy(&head, rest->data, sizeof head);
    size_t size = le32toh(head) & ~CHUNK_ITEM_TOO_LARGE;
    if (size > rest->size - sizeof head)
        return false;
    *item = (batch_item){{rest->data + sizeof head, size}, le32toh(head) & CHUNK_ITEM_TOO_LARGE};
    *rest = (api_bytes){item->text.data + size, rest->size - sizeof head - size};
    return true;
}

#endif
