#include "formats/common/names.h"

#include "formats/common/scan.h"

#include <search.h>
#include <stdlib.h>

typedef struct {
    api_bytes name;
    size_t index;
} name_entry;

static int compare_folded(const void *a, const void *b) {
    return text_compare(((const name_entry *)a)->name, ((const name_entry *)b)->name);
}

static int compare_exact(const void *a, const void *b) {
    api_bytes x = ((const name_entry *)a)->name;
    api_bytes y = ((const name_entry *)b)->name;
    return x.size == y.size ? memcmp(x.data, y.data, x.size) : x.size < y.size ? -1 : 1;
}

static name_entry *find_entry(const name_index *names, api_bytes name) {
    name_entry key = {name, 0};
    name_entry **found = tfind(&key, &names->root, names->ignore_case ? compare_folded : compare_exact);
    return found ? *found : NULL;
}

size_t names_find(const name_index *names, api_bytes name) {
    const name_entry *entry = find_entry(names, name);
    return entry ? entry->index : NO_INDEX;
}

size_t *names_slot(file_reader *reader, name_index *names, api_bytes name) {
    name_entry *entry = find_entry(names, name);
    if (entry)
        return &entry->index;
    entry = malloc(sizeof *entry + name.size);
    if (entry) {
        *entry = (name_entry){{memcpy(entry + 1, name.data, name.size), name.size}, NO_INDEX};
        if (tsearch(entry, &names->root, names->ignore_case ? compare_folded : compare_exact))
            return &entry->index;
    }
    free(entry);
    (void)reader_no_memory(reader);
    return NULL;
}

void names_release(name_index *names) {
    tdestroy(names->root, free);
    names->root = NULL;
}
