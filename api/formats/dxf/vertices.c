#include "formats/dxf/vertices.h"

#include "formats/common/scan.h"

static bool unpaired(const dxf_entity *e, dxf_tag tag) {
    e->r->line = tag.line;
    return reader_malformed(e->r, "A point of the %.*s lacks its x or its y.", EXCERPT(e->record->type));
}

bool dxf_collect_vertices(const dxf_entity *e, int code, dxf_vertices *vertices) {
    dxf_cursor cursor = e->record->tags;
    dxf_tag tag;
    bool ok = true;
    bool needs_y = false;
    while (ok && (ok = dxf_next_tag(e->r, &cursor, &tag)) && tag.code != DXF_END) {
        if (tag.code == code || tag.code == code + 10) {
            if (needs_y == (tag.code == code))
                return unpaired(e, tag);
            needs_y = !needs_y;
        }
        if (tag.code == code && !list_push(e->r, vertices, (dxf_vertex){{0, 0, 0}, 0}))
            return false;
        if (vertices->count == 0)
            continue;
        dxf_vertex *last = &vertices->items[vertices->count - 1];
        double *value = tag.code == code        ? &last->point.x
                        : tag.code == code + 10 ? &last->point.y
                        : tag.code == code + 20 ? &last->point.z
                        : tag.code == DXF_BULGE ? &last->bulge
                                                : NULL;
        ok = !value || dxf_tag_number(e->r, tag, value);
    }
    return ok && (!needs_y || unpaired(e, tag));
}

bool dxf_collect_numbers(const dxf_entity *e, int code, dxf_numbers *numbers) {
    dxf_cursor cursor = e->record->tags;
    dxf_tag tag;
    double number;
    bool ok = true;
    while (ok && (ok = dxf_next_tag(e->r, &cursor, &tag)) && tag.code != DXF_END)
        ok = tag.code != code || (dxf_tag_number(e->r, tag, &number) && list_push(e->r, numbers, number));
    return ok;
}
