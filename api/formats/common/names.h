/* Looks up an index by a name. It is a balanced tree, so no choice of names makes it slow. */
#ifndef API_FORMATS_NAMES_H
#define API_FORMATS_NAMES_H

#include "formats/common/reader.h"

#define NO_INDEX SIZE_MAX

/* Starts zeroed. */
typedef struct {
    void *root;
    bool ignore_case;
} name_index;

/* NO_INDEX where the name is not there. */
size_t names_find(const name_index *names, api_bytes name);

/* Where the name's index is kept, which is NO_INDEX for a new name. NULL without memory. */
size_t *names_slot(file_reader *reader, name_index *names, api_bytes name);

void names_release(name_index *names);

#endif
