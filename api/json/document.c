#include "json/document.h"

#include "json/scan.h"

#include <stdalign.h>
#include <stdlib.h>

enum {
    FIRST_BLOCK_SIZE = 4096, /* one page, so that a small request stays small */
    /* Blocks grow eightfold up to this, which bounds what the last one wastes. */
    LARGEST_BLOCK_SIZE = 32 << 20,
};

typedef struct arena_block {
    struct arena_block *previous;
    size_t size, used, last; /* `last` is where the latest allocation starts */
    alignas(cJSON) char bytes[];
} arena_block;

/* cJSON's allocator is global. Outside json_parse() the hooks are malloc and free, for its other users. */
static _Thread_local json_document *parsing;

static void *arena_allocate(size_t size) {
    if (!parsing)
        return malloc(size);
    size = (size + alignof(cJSON) - 1) / alignof(cJSON) * alignof(cJSON);
    arena_block *block = parsing->blocks;
    if (!block || block->size - block->used < size) {
        size_t room = block ? 8 * block->size : FIRST_BLOCK_SIZE;
        room = room < LARGEST_BLOCK_SIZE ? room : LARGEST_BLOCK_SIZE;
        room = room > size ? room : size;
        block = malloc(sizeof *block + room);
        if (!block)
            return NULL;
        *block = (arena_block){.previous = parsing->blocks, .size = room};
        parsing->blocks = block;
    }
    block->last = block->used;
    block->used += size;
    return block->bytes + block->last;
}

/* cJSON takes a scratch copy of each number, and frees it at once. */
static void arena_free(void *memory) {
    if (!parsing)
        free(memory);
    else if (parsing->blocks && memory == parsing->blocks->bytes + parsing->blocks->last)
        parsing->blocks->used = parsing->blocks->last;
}

__attribute__((constructor)) static void install_hooks(void) {
    cJSON_InitHooks(&(cJSON_Hooks){arena_allocate, arena_free});
}

bool json_parse(json_document *document, api_bytes text, size_t max_values, api_bytes *id,
                problem_details *problem) {
    if (!json_scan(text, max_values, id, problem))
        return false;
    parsing = document;
    document->root = cJSON_ParseWithLength(text.data, text.size);
    parsing = NULL;
    return document->root || refuse_for_memory(problem);
}

void json_release(json_document *document) {
    while (document->blocks) {
        arena_block *block = document->blocks;
        document->blocks = block->previous;
        free(block);
    }
    document->root = NULL;
}
