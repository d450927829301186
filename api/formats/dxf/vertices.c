#include "formats/dxf/vertices.h"

#include "formats/common/scan.h"

static bool unpaired(const dxf_entity *entity, dxf_tag tag) {
    entity->r->line = tag.line;
    return reader_malformed(entity->r, "A point of the %.*s lacks its x or its y.",
                            EXCERPT(entity->record->type));
}

bool dxf_collect_vertices(const dxf_entity *entity, int code, dxf_vertices *vertices) {
    dxf_cursor cursor = entity->record->tags;
    dxf_tag tag;
    bool ok = true;
    bool needs_y = false;
    while (ok && (ok = dxf_next_tag(entity->r, &cursor, &tag)) && tag.code != DXF_END) {
        if (tag.code == code || tag.code == code + 10) {
            if (needs_y == (tag.code == code))
                return unpaired(entity, tag);
            needs_y = !needs_y;
        }
        if (tag.code == code && !list_push(entity->r, vertices, (dxf_vertex){{0, 0, 0}, 0}))
            return false;
        if (vertices->count == 0)
            continue;
        dxf_vertex *last = &vertices->items[vertices->count - 1];
        double *value = tag.code == code        ? &last->point.x
                        : tag.code == code + 10 ? &last->point.y
                        : tag.code == code + 20 ? &last->point.z
                        : tag.code == DXF_BULGE ? &last->bulge
                                                : NULL;
        ok = !value || dxf_tag_number(entity->r, tag, value);
    }
    return ok && (!needs_y || unpaired(entity, tag));
}

bool dxf_collect_numbers(const dxf_entity *entity, int code, dxf_numbers *numbers) {
    dxf_cursor cursor = entity->record->tags;
    dxf_tag tag;
    double number;
    bool ok = true;
    while (ok && (ok = dxf_next_tag(entity->r, &cursor, &tag)) && tag.code != DXF_END)
        ok = tag.code != code ||
             (dxf_tag_number(entity->r, tag, &number) && list_push(entity->r, numbers, number));
    return ok;
}
