/* The file is binary, unless the design is so far from the origin that floats would spoil it. */
#include "answer/shop/stl.h"

#include "answer/solid.h"
#include "formats/common/space.h"
#include "json/write.h"

#include <endian.h>
#include <float.h>

/* The text that starts a binary STL file. */
enum { TITLE_SIZE = 80 };

/* The share of the tolerance that rounding to floats may take. */
static const double ROUNDING_SHARE = 0.01;

static bool floats_will_do(const elastica_plan *plan, double tolerance) {
    double furthest = 0;
    for (size_t i = 0; i < plan->sweep_count; i++) {
        const elastica_box *box = &elastica_plan_sweep(plan, i)->box;
        furthest = fmax(furthest, point3_length(box->origin) + box->size[0] + box->size[1] + box->size[2]);
    }
    return furthest * FLT_EPSILON / 2 <= ROUNDING_SHARE * tolerance && furthest < FLT_MAX &&
           tolerance > FLT_MIN;
}

static void write_floats(byte_buffer *out, point3 point) {
    const float values[] = {(float)point.x, (float)point.y, (float)point.z};
    uint32_t words[3];
    memcpy(words, values, sizeof words);
    for (int i = 0; i < 3; i++)
        words[i] = htole32(words[i]);
    buffer_append(out, words, sizeof words);
}

static void write_binary_facet(byte_buffer *out, point3 normal, const point3 corners[3]) {
    write_floats(out, normal);
    for (int i = 0; i < 3; i++)
        write_floats(out, corners[i]);
    buffer_append(out, "\0", 2);
}

static void write_words(byte_buffer *out, const char *before, point3 point) {
    json_write_number(out, before, point.x);
    json_write_number(out, " ", point.y);
    json_write_number(out, " ", point.z);
}

static void write_text_facet(byte_buffer *out, point3 normal, const point3 corners[3]) {
    write_words(out, "facet normal ", normal);
    buffer_text(out, "\nouter loop");
    for (int i = 0; i < 3; i++)
        write_words(out, "\nvertex ", corners[i]);
    buffer_text(out, "\nendloop\nendfacet\n");
}

static void write_solid(byte_buffer *out, const solid *block, bool binary) {
    for (const uint32_t *index = block->corners; index < block->corners + 3 * block->triangle_count;
         index += 3) {
        const point3 corners[] = {block->points[index[0]], block->points[index[1]], block->points[index[2]]};
        const point3 area = point3_cross(point3_difference(corners[1], corners[0]),
                                         point3_difference(corners[2], corners[0]));
        (binary ? write_binary_facet
                : write_text_facet)(out, point3_length(area) > 0 ? point3_unit(area) : area, corners);
    }
}

bool write_cut_stl(answer_writer *writer, const cut_design *cut) {
    enum { TEXT_POINTS_A_POINT = 7 }; /* beyond the one that the solid spends: text is that much longer */
    const bool binary = floats_will_do(cut->plan, writer->options->fit.tolerance);
    byte_buffer *out = &writer->out;
    if (binary)
        buffer_printf(out, "%-*s", TITLE_SIZE + 4, cut->millimetres ? "Cut blocks, in mm" : "Cut blocks");
    else
        buffer_text(out, "solid blocks\n");
    bool written = true;
    size_t triangle_count = 0;
    for (size_t i = 0; i < cut->plan->sweep_count && written; i++) {
        solid block;
        written = solid_of_block(writer, elastica_plan_sweep(cut->plan, i), &block) &&
                  (binary || writer_spend(writer, TEXT_POINTS_A_POINT * block.point_count));
        if (written)
            write_solid(out, &block, binary);
        triangle_count += block.triangle_count;
        solid_release(&block);
    }
    const uint32_t count_word = htole32((uint32_t)triangle_count);
    if (!binary)
        buffer_text(out, "endsolid blocks\n");
    else if (!out->failed)
        memcpy(out->data + TITLE_SIZE, &count_word, sizeof count_word);
    return written;
}
