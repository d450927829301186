#include "curve/samples/insertion.h"

void plan_insertion(insertion_plan *plan, size_t after, vec point) {
    if (plan->count == plan->capacity) {
        const size_t capacity = 2 * plan->count + 16;
        insertion *larger = realloc(plan->at, capacity * sizeof *larger);
        if (!larger) {
            plan->failed = true;
            return;
        }
        plan->at = larger;
        plan->capacity = capacity;
    }
    plan->at[plan->count++] = (insertion){after, point};
}

bool stations_insert(station_list *list, insertion_plan *plan, bool corners) {
    sample_station *at = plan->count ? realloc(list->at, (list->count + plan->count) * sizeof *at) : list->at;
    if (at) {
        for (size_t left = plan->count, old = list->count; left > 0; left--) {
            for (; old > plan->at[left - 1].after + 1; old--)
                at[old - 1 + left] = at[old - 1];
            at[old - 1 + left] = (sample_station){.point = plan->at[left - 1].point,
                                                  .weight = 1,
                                                  .sample = at[old - 1].sample,
                                                  .corner = corners};
        }
        list->at = at;
        list->count += plan->count;
    }
    free(plan->at);
    return at && !plan->failed;
}
