/* The top is a grid with a row for each section in the block. Each point of its rim has a twin on the floor,
 * and the floor is a fan from its middle. */
#include "answer/solid.h"

#include "answer/sweep.h"
#include "formats/common/space.h"

#include <math.h>
#include <stdlib.h>

/* The top is meshed as for this share of the tolerance, so it keeps within 0.03 tolerances of the cut. */
static const double MESH_SHARE = 0.1;

/* Where the blade leaves through the floor, beside the design, the solid keeps a film of this share of the
 * block's height. A section this near to a wall, as a share of the block's depth, lies in it. */
static const double FILM = 1e-5;
static const double IN_WALL = 1e-5;

typedef struct {
    const elastica_sweep *block;
    size_t first, rows, columns; /* `first` is the section in the wall that the blade enters by */
} grid;

/* How far along the motion a section is, from the box's origin. */
static double travel_of(const elastica_sweep *block, size_t section) {
    const surface_plane *plane = &elastica_sweep_section(block, section)->plane;
    const surface_point origin = block->box.origin;
    return point3_dot(
        (surface_point){plane->origin.x - origin.x, plane->origin.y - origin.y, plane->origin.z - origin.z},
        surface_normal(plane));
}

static grid grid_of(const elastica_sweep *block, double tolerance) {
    const elastica_box *box = &block->box;
    const surface_point motion = surface_normal(&elastica_sweep_section(block, 0)->plane);
    const double depth =
        point3_dot(motion, box->x_axis) * box->size[0] + point3_dot(motion, box->y_axis) * box->size[1];
    grid top = {.block = block};
    double chords = 1;
    for (size_t i = 1; i < block->section_count; i++) {
        const double share = travel_of(block, i) / depth;
        if (share < -IN_WALL || share > 1 + IN_WALL)
            continue;
        if (top.rows == 0)
            top.first = i;
        top.rows++;
        chords = fmax(chords, chords_for_mesh(*elastica_sweep_section(block, i - 1),
                                              *elastica_sweep_section(block, i), MESH_SHARE * tolerance));
    }
    top.columns = (size_t)fmin(ceil(chords), 1e7) + 1;
    return top;
}

/* Half the kerf across the surface is that times √(1 + slope²) in height. */
static void place_top(const grid *top, const elastica_state *states, double melt, surface_point *points) {
    const double height = top->block->box.size[2];
    for (size_t row = 0; row < top->rows; row++) {
        const size_t before = row ? row - 1 : row;
        const size_t after = row + 1 < top->rows ? row + 1 : row;
        const double run =
            travel_of(top->block, top->first + after) - travel_of(top->block, top->first + before);
        for (size_t column = 0; column < top->columns; column++) {
            const elastica_state *state = &states[row * top->columns + column];
            const elastica_point from = states[before * top->columns + column].point;
            const elastica_point to = states[after * top->columns + column].point;
            const double slope = tan(state->angle);
            const double lean = (to.y - from.y - slope * (to.x - from.x)) / run;
            const double left = state->point.y - melt * sqrt(1 + slope * slope + lean * lean);
            const elastica_point point = {state->point.x, fmin(fmax(left, FILM * height), height)};
            *points++ = surface_place(&elastica_sweep_section(top->block, top->first + row)->plane, point);
        }
    }
}

/* The index of the top's point that is so many steps round its rim. */
static size_t rim_point(const grid *top, size_t step) {
    const size_t across = top->columns - 1;
    const size_t along = top->rows - 1;
    if (step < along)
        return step * top->columns;
    if (step < along + across)
        return along * top->columns + step - along;
    if (step < 2 * along + across)
        return (2 * along + across - step) * top->columns + across;
    return 2 * (along + across) - step;
}

static void add_triangle(solid *cut, size_t a, size_t b, size_t c) {
    uint32_t *corners = cut->corners + 3 * cut->triangle_count++;
    corners[0] = (uint32_t)a;
    corners[1] = (uint32_t)b;
    corners[2] = (uint32_t)c;
}

static void close_solid(const grid *top, const elastica_state *states, size_t rim, solid *cut) {
    for (size_t row = 0; row + 1 < top->rows; row++)
        for (size_t corner = row * top->columns; corner + 1 < (row + 1) * top->columns; corner++) {
            add_triangle(cut, corner, corner + top->columns, corner + top->columns + 1);
            add_triangle(cut, corner, corner + top->columns + 1, corner + 1);
        }
    const size_t floor = top->rows * top->columns;
    for (size_t step = 0; step < rim; step++) {
        const size_t above = rim_point(top, step);
        const size_t next = (step + 1) % rim;
        const surface_plane *plane =
            &elastica_sweep_section(top->block, top->first + above / top->columns)->plane;
        cut->points[floor + step] = surface_place(plane, (elastica_point){states[above].point.x, 0});
        add_triangle(cut, above, floor + step, floor + next);
        add_triangle(cut, above, floor + next, rim_point(top, next));
        add_triangle(cut, floor + step, floor + rim, floor + next);
    }
    const elastica_box *box = &top->block->box;
    cut->points[floor + rim] = surface_place(&(surface_plane){box->origin, box->x_axis, box->y_axis},
                                             (elastica_point){box->size[0] / 2, box->size[1] / 2});
}

bool solid_of_block(answer_writer *writer, const elastica_sweep *block, solid *cut) {
    const grid top = grid_of(block, writer->options->fit.tolerance);
    const size_t rim = 2 * (top.rows + top.columns - 2);
    *cut = (solid){.point_count = top.rows * top.columns + rim + 1};
    if (top.rows < 2 || top.columns < 2)
        return refuse(writer->problem, "worker_failed", "a block's sweep does not cross it");
    if (!writer_spend(writer, cut->point_count))
        return false;
    cut->points = malloc(cut->point_count * sizeof *cut->points);
    cut->corners = malloc(6 * cut->point_count * sizeof *cut->corners);
    elastica_state *states = calloc(top.rows * top.columns, sizeof *states);
    const bool allocated = cut->points && cut->corners && states;
    if (allocated) {
        for (size_t row = 0; row < top.rows; row++)
            elastica_piece_sample(elastica_sweep_section(block, top.first + row)->piece, top.columns,
                                  states + row * top.columns);
        place_top(&top, states, writer->options->stock.kerf / 2, cut->points);
        close_solid(&top, states, rim, cut);
    }
    free(states);
    return allocated || refuse_for_memory(writer->problem);
}

void solid_release(solid *cut) {
    free(cut->points);
    free(cut->corners);
    *cut = (solid){0};
}
