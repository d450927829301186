#include "answer/piece.h"

#include "json/write.h"

const char *kind_name(elastica_kind kind) {
    static const char *const names[] = {"line", "arc", "inflectional", "non_inflectional"};
    return names[kind];
}

const char *joint_name(elastica_joint joint) {
    static const char *const names[] = {NULL, "corner", "g1", "g2"};
    return names[joint];
}

static void write_params(byte_buffer *out, const elastica_params *params) {
    if (isnan(params->k)) {
        buffer_text(out, ",\"params\":null");
        return;
    }
    json_write_number(out, ",\"params\":{\"k\":", params->k);
    json_write_number(out, ",\"s0\":", params->s0);
    json_write_number(out, ",\"ell\":", params->ell);
    json_write_number(out, ",\"scale\":", params->scale);
    json_write_number(out, ",\"phi\":", params->phi);
    json_write_number(out, ",\"x0\":", params->x0);
    json_write_number(out, ",\"y0\":", params->y0);
    buffer_char(out, '}');
}

/* Leaves the object open. */
static void open_state(byte_buffer *out, const char *before, const elastica_state *state) {
    buffer_text(out, before);
    json_write_point(out, "{\"point\":", state->point);
    json_write_number(out, ",\"angle\":", state->angle);
    json_write_number(out, ",\"curvature\":", state->curvature);
}

/* What only a fitted piece has. */
static void write_fit(byte_buffer *out, const elastica_piece *piece) {
    if (isnan(piece->span[0])) {
        buffer_text(out, ",\"span\":null,\"joint\":null,\"residuals\":null");
    } else {
        json_write_pair(out, ",\"span\":", piece->span[0], piece->span[1]);
        json_write_string(out, ",\"joint\":", joint_name(piece->joint));
        json_write_number(out, ",\"residuals\":{\"r1\":", piece->residuals.r1);
        json_write_number(out, ",\"r2\":", piece->residuals.r2);
        json_write_number(out, ",\"r3\":", piece->residuals.r3);
        json_write_number(out, ",\"r4_initial\":", piece->residuals.r4_initial);
        json_write_number(out, ",\"r4\":", piece->residuals.r4);
        json_write_number(out, ",\"max_deviation\":", piece->residuals.max_deviation);
        buffer_char(out, '}');
    }
    if (!piece->solver.name) {
        buffer_text(out, ",\"solver\":null");
        return;
    }
    json_write_string(out, ",\"solver\":{\"name\":", piece->solver.name);
    json_write_count(out, ",\"iterations\":", (uint64_t)piece->solver.iterations);
    json_write_flag(out, ",\"converged\":", piece->solver.converged);
    buffer_char(out, '}');
}

static void write_properties(byte_buffer *out, double max_curvature, int inflections, bool stable) {
    json_write_number(out, ",\"max_curvature\":", max_curvature);
    json_write_count(out, ",\"inflections\":", (uint64_t)inflections);
    json_write_flag(out, ",\"stable\":", stable);
}

static void write_blade(byte_buffer *out, const elastica_piece *piece, bool with_loads) {
    json_write_number(out, ",\"blade\":{\"length\":", piece->blade.length);
    for (int i = 0; i < 2; i++) {
        const elastica_clamp *clamp = &piece->blade.clamps[i];
        open_state(out, i ? "," : ",\"clamps\":[", &clamp->state);
        if (with_loads) {
            json_write_point(out, ",\"force\":", clamp->force);
            json_write_number(out, ",\"moment\":", clamp->moment);
        }
        buffer_char(out, '}');
    }
    json_write_pair(out, "],\"cut\":", piece->blade.cut[0], piece->blade.cut[1]);
    write_properties(out, piece->blade.max_curvature, piece->blade.inflections, piece->blade.stable);
    json_write_flag(out, ",\"crosses_itself\":", piece->blade.crosses_itself);
    if (!isnan(piece->blade.reach[0])) {
        json_write_number(out, ",\"reach\":{\"left\":", piece->blade.reach[0]);
        json_write_number(out, ",\"right\":", piece->blade.reach[1]);
        buffer_char(out, '}');
    }
    buffer_char(out, '}');
}

static bool write_samples(answer_writer *writer, const elastica_piece *piece) {
    const elastica_state *states = writer_sample(writer, piece);
    if (!states)
        return false;
    json_write_point(&writer->out, ",\"points\":[", states[0].point);
    for (size_t i = 1; i < writer->options->samples; i++)
        json_write_point(&writer->out, ",", states[i].point);
    buffer_char(&writer->out, ']');
    return true;
}

static bool write_beziers(answer_writer *writer, const elastica_piece *piece) {
    size_t count = writer_cubics(writer, piece);
    for (size_t i = 0; i < count; i++)
        json_write_points(&writer->out, i ? "," : ",\"beziers\":[", writer->cubics + 3 * i, 4);
    buffer_char(&writer->out, ']');
    return count > 0;
}

bool write_piece_members(answer_writer *writer, const elastica_piece *piece) {
    byte_buffer *out = &writer->out;
    json_write_string(out, "\"kind\":", kind_name(piece->kind));
    write_params(out, &piece->params);
    open_state(out, ",\"start\":", &piece->start);
    open_state(out, "},\"end\":", &piece->end);
    json_write_number(out, "},\"length\":", piece->length);
    json_write_point(out, ",\"force\":", piece->force);
    write_fit(out, piece);
    json_write_number(out, ",\"bending_energy\":", piece->bending_energy);
    write_properties(out, piece->max_curvature, piece->inflections, piece->stable);
    if (piece->blade.length > 0)
        write_blade(out, piece, writer->options->fit.blade.stiffness > 0);
    return (!writer->options->samples || write_samples(writer, piece)) &&
           (!writer->options->beziers || write_beziers(writer, piece));
}
