#include "cut/brief.h"

#include <stdlib.h>
#include <string.h>

bool fits_stock(const cut_brief *brief, double width, double depth, double height) {
    const double least = lesser(width, lesser(depth, height));
    const double most = greater(width, greater(depth, height));
    const double middle = greater(lesser(width, depth), lesser(greater(width, depth), height));
    const double slack = stock_slack(brief);
    return least <= brief->stock[0] + slack && middle <= brief->stock[1] + slack &&
           most <= brief->stock[2] + slack;
}

bool make_room(void *array, size_t count, size_t *capacity, size_t element_size) {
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
