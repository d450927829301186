/* The boundary of a HATCH is a list of loops, each a polyline or a list of edges. An edge has nearly the tags
 * of the entity of its shape, so it is traced as that. */
#include "formats/common/scan.h"
#include "formats/dxf/entities.h"

/* Group codes of a HATCH. */
enum { LOOP = 92, EDGE = 72, ANTICLOCKWISE = 73, EDGE_DEGREE = 94, EDGE_WEIGHT = 42 };
enum { STYLE = 75, PATTERN_TYPE = 76, SEED_COUNT = 98 }; /* what follows the loops */
enum { POLYLINE_LOOP = 2, TEXT_BOX_LOOP = 8 };           /* a loop's flags */
enum { LINE_EDGE = 1, ARC_EDGE, ELLIPSE_EDGE, SPLINE_EDGE };

static void set_field(dxf_fields *fields, int code, double value) {
    fields->value[code] = value;
    fields->given[code] = true;
}

/* A clockwise edge counts its angles clockwise. */
static void make_anticlockwise(dxf_fields *fields) {
    const double start = fields->value[DXF_START_ANGLE];
    if (dxf_field(fields, ANTICLOCKWISE, 1) != 0)
        return;
    fields->value[DXF_START_ANGLE] = -fields->value[DXF_END_ANGLE];
    fields->value[DXF_END_ANGLE] = -start;
}

/* An edge has true angles where an ELLIPSE has parameters. */
static void set_parameters(dxf_fields *fields) {
    const double angles[] = {fields->value[DXF_START_ANGLE], fields->value[DXF_END_ANGLE]};
    for (int i = 0; i < 2; i++) {
        const point2 heading = point2_heading_deg(angles[i]);
        set_field(fields, DXF_START_PARAMETER + i,
                  atan2(cimag(heading), creal(heading) * fields->value[DXF_AXIS_RATIO]));
    }
    if (fabs(angles[1] - angles[0]) > 360 - 1e-6)
        set_field(fields, DXF_END_PARAMETER, fields->value[DXF_START_PARAMETER] + 2 * M_PI);
}

/* `tags` are those of one polyline loop, for a `type` of 0, or of one edge. */
static bool add_part(const dxf_entity *hatch, int type, dxf_cursor tags, strand_set *strands) {
    static const char *const shapes[] = {"LWPOLYLINE", "LINE", "ARC", "ELLIPSE", "SPLINE"};
    const dxf_record record = {.type = hatch->record->type, .tags = tags};
    dxf_entity part = *hatch;
    part.record = &record;
    part.weight_code = EDGE_WEIGHT;
    part.trace->count = 0;
    if (!dxf_read_fields(part.r, &record, &part.fields))
        return false;
    if (type == 0)
        set_field(&part.fields, DXF_FLAGS, DXF_CLOSED);
    if (type == ARC_EDGE || type == ELLIPSE_EDGE)
        make_anticlockwise(&part.fields);
    if (type == ELLIPSE_EDGE)
        set_parameters(&part.fields);
    if (type == SPLINE_EDGE)
        set_field(&part.fields, DXF_DEGREE, dxf_field(&part.fields, EDGE_DEGREE, 3));
    return dxf_find_tracer(text_of(shapes[type]))(&part) &&
           strands_add(part.r, strands, part.trace, part.closed);
}

typedef struct {
    bool has_edges; /* the loop at hand is a list of edges to read */
    bool open;      /* a part has begun at `tags` */
    int type;
    dxf_cursor tags;
} boundary_state;

static bool begin_part(file_reader *input, dxf_tag tag, dxf_cursor after, boundary_state *state) {
    double number;
    if (!dxf_tag_number(input, tag, &number))
        return false;
    const int value = (int)fmin(fmax(number, -1), INT16_MAX);
    state->tags = after;
    if (tag.code == LOOP) {
        const bool wanted = !(value & TEXT_BOX_LOOP);
        state->open = wanted && (value & POLYLINE_LOOP);
        state->has_edges = wanted && !state->open;
        state->type = 0;
        return true;
    }
    state->open = true;
    state->type = value;
    input->line = tag.line;
    return (value >= LINE_EDGE && value <= SPLINE_EDGE) ||
           reader_invalid(input, "The HATCH has an edge of type %g, which must be 1 to 4.", number);
}

bool dxf_add_hatch(dxf_entity *hatch, strand_set *strands) {
    dxf_frame object;
    if (!dxf_object_frame(hatch->r, &hatch->fields, &object))
        return false;
    object.origin = point3_scaled(object.z_axis, dxf_point(&hatch->fields, DXF_POINT).z);
    hatch->frame = dxf_frame_compose(&hatch->frame, object);

    boundary_state state = {0};
    dxf_cursor cursor = hatch->record->tags;
    for (bool last = false; !last;) {
        const char *start = cursor.rest.data;
        dxf_tag tag;
        if (!dxf_next_tag(hatch->r, &cursor, &tag))
            return false;
        last = tag.code == DXF_END || tag.code == STYLE || tag.code == PATTERN_TYPE || tag.code == SEED_COUNT;
        if (!last && tag.code != LOOP && !(tag.code == EDGE && state.has_edges))
            continue;
        if (state.open) {
            state.tags.rest.size = (size_t)(start - state.tags.rest.data);
            if (!add_part(hatch, state.type, state.tags, strands))
                return false;
        }
        if (!last && !begin_part(hatch->r, tag, cursor, &state))
            return false;
    }
    return true;
}
