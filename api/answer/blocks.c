#include "answer/blocks.h"

#include "answer/shop/frames.h"
#include "answer/solid.h"
#include "answer/sweep.h"
#include "json/write.h"

#include <stdio.h>

static void write_box(byte_buffer *out, const elastica_box *box) {
    json_write_triple(out, ",\"box\":{\"origin\":", box->origin);
    json_write_triple(out, ",\"x_axis\":", box->x_axis);
    json_write_triple(out, ",\"y_axis\":", box->y_axis);
    json_write_triple(out, ",\"z_axis\":", box->z_axis);
    json_write_triple(out, ",\"size\":", (surface_point){box->size[0], box->size[1], box->size[2]});
    buffer_char(out, '}');
}

static bool write_block(answer_writer *writer, const cut_design *cut, size_t index) {
    const elastica_sweep *block = elastica_plan_sweep(cut->plan, index);
    byte_buffer *out = &writer->out;
    char name[BLOCK_NAME_SIZE];
    name_block(index, name);
    json_write_string(out, index ? ",{\"name\":" : "{\"name\":", name);
    write_box(out, &block->box);
    json_write_number(out, ",\"blade_length\":", elastica_sweep_section(block, 0)->piece->blade.length);
    json_write_number(out, ",\"max_deviation\":", block->max_deviation + cut->drift);
    json_write_number(out, ",\"max_tilt_deg\":", block->max_tilt_deg);
    if (cut->robot_paths && !write_robot_members(writer, cut, index))
        return false;
    for (size_t i = 0; i < block->section_count; i++) {
        const elastica_section *section = elastica_sweep_section(block, i);
        buffer_text(out, i ? "," : ",\"sections\":[");
        if (!write_section(writer, &section->plane, section->piece))
            return false;
    }
    buffer_text(out, "]}");
    return true;
}

bool write_cut_members(answer_writer *writer, const cut_design *cut) {
    const elastica_plan *plan = cut->plan;
    byte_buffer *out = &writer->out;
    json_write_string(out, ",\"units\":", cut->millimetres ? "mm" : NULL);
    json_write_number(out, ",\"max_deviation\":", plan->max_deviation + cut->drift);
    json_write_number(out, ",\"max_seam_gap\":", plan->max_seam_gap);
    json_write_number(out, ",\"max_crease_deg\":", plan->max_crease_deg);
    json_write_number(out, ",\"max_tilt_deg\":", plan->max_tilt_deg);
    if (!isnan(plan->hidden_share))
        json_write_number(out, ",\"hidden_share\":", plan->hidden_share);
    if (writer->options->inspect && cut->is_patch && !write_surface_input(writer, cut->surface))
        return false;
    buffer_text(out, ",\"blocks\":[");
    for (size_t i = 0; i < plan->sweep_count; i++)
        if (!write_block(writer, cut, i))
            return false;
    buffer_char(out, ']');
    return true;
}

bool write_cut_csv(answer_writer *writer, const cut_design *cut) {
    write_section_header(writer, "block", *elastica_sweep_section(elastica_plan_sweep(cut->plan, 0), 0));
    for (size_t index = 0; index < cut->plan->sweep_count; index++) {
        const elastica_sweep *block = elastica_plan_sweep(cut->plan, index);
        char name[BLOCK_NAME_SIZE];
        name_block(index, name);
        for (size_t i = 0; i < block->section_count; i++)
            if (!write_section_rows(writer, name, i, *elastica_sweep_section(block, i)))
                return false;
    }
    return true;
}

/* OBJ numbers its vertices from 1, through the whole file. */
static void write_obj_object(byte_buffer *out, size_t index, const solid *block, size_t vertices_before) {
    char name[BLOCK_NAME_SIZE];
    name_block(index, name);
    buffer_printf(out, "o %s\n", name);
    for (size_t i = 0; i < block->point_count; i++)
        write_obj_vertex(out, block->points[i]);
    for (size_t i = 0; i < block->triangle_count; i++) {
        for (size_t corner = 0; corner < 3; corner++)
            json_write_count(out, corner ? " " : "f ", vertices_before + block->corners[3 * i + corner] + 1);
        buffer_char(out, '\n');
    }
}

bool write_cut_obj(answer_writer *writer, const cut_design *cut) {
    bool written = true;
    size_t vertices = 0;
    for (size_t index = 0; index < cut->plan->sweep_count && written; index++) {
        solid block;
        written = solid_of_block(writer, elastica_plan_sweep(cut->plan, index), &block);
        if (written)
            write_obj_object(&writer->out, index, &block, vertices);
        vertices += block.point_count;
        solid_release(&block);
    }
    return written;
}
