/* Arrays that grow. */
#ifndef FIT_ROOM_H
#define FIT_ROOM_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for one more element in an array that grows; `array` is the address of its pointer. False
 * without memory. */
static inline bool make_room(void *array, size_t count, size_t *capacity, size_t element_size) {
    if (count < *capacity)
        return true;
    void *elements;
    memcpy((void *)&elements, array, sizeof elements);
    const size_t larger = 2 * count + 16;
    elements = realloc(elements, larger * element_size);
    if (!elements)
        return false;
    memcpy(array, (const void *)&elements, sizeof elements);
    *capacity = larger;
    return true;
}

#endif
