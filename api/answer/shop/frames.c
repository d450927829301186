#include "answer/shop/frames.h"

#include "answer/shop/box.h"
#include "answer/space.h"
#include "json/write.h"

/* x runs along the blade, from the first clamp towards the second, and y is the direction of travel. */
typedef struct {
    point3 point, x_axis, y_axis;
    double quaternion[4]; /* w, x, y, z */
} robot_pose;

/* For a rotation's quaternion q, the matrix 4qqᵀ is made of sums of the rotation's entries. Any of its rows
 * is a multiple of q, and that with the largest diagonal entry is the most exact. Of q and −q, this gives the
 * one nearer to `before`, so that a controller which blends two of them turns the short way. */
static void set_quaternion(robot_pose *pose, const robot_pose *before) {
    const point3 x = pose->x_axis;
    const point3 y = pose->y_axis;
    const point3 z = point3_cross(x, y);
    const double products[4][4] = {{1 + x.x + y.y + z.z, y.z - z.y, z.x - x.z, x.y - y.x},
                                   {y.z - z.y, 1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z},
                                   {z.x - x.z, x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y},
                                   {x.y - y.x, z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z}};
    int row = 0;
    for (int i = 1; i < 4; i++)
        if (products[i][i] > products[row][row])
            row = i;
    double agreement = 0;
    for (int i = 0; i < 4; i++)
        agreement += products[row][i] * before->quaternion[i];
    const double divisor = (agreement < 0 ? -2 : 2) * sqrt(products[row][row]);
    for (int i = 0; i < 4; i++)
        pose->quaternion[i] = products[row][i] / divisor;
}

/* `poses` holds those of the frame before, or zeros. */
static void advance_poses(const elastica_box *box, const robot_frame *frame, robot_pose poses[2]) {
    const surface_plane plane = {point_in_box(box, frame->plane.origin),
                                 vector_in_box(box, frame->plane.x_axis),
                                 vector_in_box(box, frame->plane.y_axis)};
    for (int i = 0; i < 2; i++) {
        const space_pose clamp = pose_in_space(&plane, (elastica_clamp){.state = frame->clamps[i]});
        robot_pose pose = {.point = clamp.point, .x_axis = clamp.tangent, .y_axis = surface_normal(&plane)};
        set_quaternion(&pose, &poses[i]);
        poses[i] = pose;
    }
}

static void write_pose(byte_buffer *out, const char *before, const robot_pose *pose) {
    buffer_text(out, before);
    json_write_triple(out, "{\"point\":", pose->point);
    json_write_triple(out, ",\"x_axis\":", pose->x_axis);
    json_write_triple(out, ",\"y_axis\":", pose->y_axis);
    for (int i = 0; i < 4; i++)
        json_write_number(out, i ? "," : ",\"quaternion\":[", pose->quaternion[i]);
    buffer_text(out, "]}");
}

bool write_robot_members(answer_writer *writer, const cut_design *cut, size_t index) {
    const elastica_sweep *block = elastica_plan_sweep(cut->plan, index);
    const robot_path *path = &cut->robot_paths[index];
    const double feed_rate = writer->options->feed_rate;
    byte_buffer *out = &writer->out;
    if (feed_rate > 0)
        json_write_number(out, ",\"time\":", path_travel(path) / feed_rate);
    if (!writer->options->frames)
        return true;
    if (!writer_spend(writer, POINTS_A_FRAME * path->frame_count))
        return false;
    json_write_number(out, ",\"frames_deviation\":", block->max_deviation + cut->drift + path->stray);
    robot_pose poses[2] = {0};
    for (size_t i = 0; i < path->frame_count; i++) {
        advance_poses(&block->box, &path->frames[i], poses);
        buffer_text(out, i ? ",{" : ",\"frames\":[{");
        write_pose(out, "\"clamps\":[", &poses[0]);
        write_pose(out, ",", &poses[1]);
        buffer_char(out, ']');
        if (feed_rate > 0)
            json_write_number(out, ",\"time\":", path->frames[i].travel / feed_rate);
        buffer_char(out, '}');
    }
    buffer_char(out, ']');
    return true;
}

static void write_header(byte_buffer *out, bool timed) {
    static const char *const columns[] = {"x",        "y",        "z",        "x_axis_x", "x_axis_y",
                                          "x_axis_z", "y_axis_x", "y_axis_y", "y_axis_z", "qw",
                                          "qx",       "qy",       "qz"};
    buffer_text(out, "block,frame");
    for (int clamp = 1; clamp <= 2; clamp++)
        for (size_t i = 0; i < COUNT_OF(columns); i++)
            buffer_printf(out, ",clamp%d_%s", clamp, columns[i]);
    buffer_text(out, timed ? ",time\r\n" : "\r\n");
}

static void write_cells(byte_buffer *out, const robot_pose *pose) {
    const point3 triples[] = {pose->point, pose->x_axis, pose->y_axis};
    for (size_t i = 0; i < COUNT_OF(triples); i++) {
        json_write_number(out, ",", triples[i].x);
        json_write_number(out, ",", triples[i].y);
        json_write_number(out, ",", triples[i].z);
    }
    for (int i = 0; i < 4; i++)
        json_write_number(out, ",", pose->quaternion[i]);
}

bool write_frames_csv(answer_writer *writer, const cut_design *cut) {
    const double feed_rate = writer->options->feed_rate;
    byte_buffer *out = &writer->out;
    write_header(out, feed_rate > 0);
    for (size_t index = 0; index < cut->plan->sweep_count; index++) {
        const robot_path *path = &cut->robot_paths[index];
        if (!writer_spend(writer, POINTS_A_FRAME * path->frame_count))
            return false;
        char name[BLOCK_NAME_SIZE];
        name_block(index, name);
        robot_pose poses[2] = {0};
        for (size_t i = 0; i < path->frame_count; i++) {
            advance_poses(&elastica_plan_sweep(cut->plan, index)->box, &path->frames[i], poses);
            buffer_text(out, name);
            json_write_count(out, ",", i);
            write_cells(out, &poses[0]);
            write_cells(out, &poses[1]);
            if (feed_rate > 0)
                json_write_number(out, ",", path->frames[i].travel / feed_rate);
            buffer_text(out, "\r\n");
        }
    }
    return true;
}
