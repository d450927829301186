/* The entries of a long JSON array, written as shares. Printing can be a quarter of a fast request's time. */
#ifndef API_ANSWER_LIST_H
#define API_ANSWER_LIST_H

#include "answer/writer.h"

typedef struct {
    size_t count;
    size_t pieces; /* in all entries, as a measure of the work */
    const void *context;
    bool (*write_entry)(answer_writer *into, const void *context, size_t index);
} answer_list;

/* Writes the entries with commas between them, and no brackets. False where one is refused. */
bool write_list(answer_writer *into, const answer_list *list);

#endif
