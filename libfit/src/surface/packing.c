#include "surface/packing.h"

#include <stdlib.h>

void section_put(share_bytes *bytes, const plane_section *given) {
    share_put(bytes, given, sizeof *given);
    share_put(bytes, given->nodes, given->count * sizeof *given->nodes);
}

bool section_get(share_bytes *bytes, plane_section *into) {
    share_get(bytes, into, sizeof *into);
    into->nodes = malloc(into->count * sizeof *into->nodes);
    if (into->nodes)
        share_get(bytes, into->nodes, into->count * sizeof *into->nodes);
    return into->nodes != NULL;
}

void station_put(share_bytes *bytes, const station *given, int strips) {
    share_put(bytes, given, station_size(strips));
    if (!given->probe)
        section_put(bytes, &given->section);
}

bool station_get(share_bytes *bytes, station *into, int strips) {
    share_get(bytes, into, station_size(strips));
    into->section.nodes = NULL;
    return into->probe || section_get(bytes, &into->section);
}

void sweep_put(share_bytes *bytes, const strip_sweep *given) {
    const int strips = given->layout.strips;
    share_put(bytes, &given->layout.level, sizeof given->layout.level);
    share_put(bytes, given->layout.plan, (strips + 1) * sizeof *given->layout.plan);
    share_put(bytes, &given->count, sizeof given->count);
    for (size_t i = 0; i < given->count; i++)
        station_put(bytes, given->stations[i], strips);
}

bool sweep_get(share_bytes *bytes, strip_sweep *into, const plane_section *probes) {
    const int strips = into->layout.strips;
    size_t count;
    share_get(bytes, &into->layout.level, sizeof into->layout.level);
    share_get(bytes, into->layout.plan, (strips + 1) * sizeof *into->layout.plan);
    share_get(bytes, &count, sizeof count);
    for (size_t i = 0; i < count; i++) {
        station *added = sweep_insert(into, i);
        if (!added || !station_get(bytes, added, strips))
            return false;
        if (added->probe)
            added->section = *probes++;
    }
    return true;
}
