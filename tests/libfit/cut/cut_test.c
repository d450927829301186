/* Surfaces and cuts through the public header, and the meshes that only it and the model readers make. */
#include <criterion/criterion.h>
#include <elastica/elastica.h>
#include <math.h>
#include <stdlib.h>

enum { SIDE = 41, TOP_POINTS = SIDE * SIDE, MOST_TRIANGLES = 2 * SIDE * SIDE + 16 * SIDE };

typedef struct {
    elastica_point3 points[TOP_POINTS + 4];
    uint32_t corners[3 * MOST_TRIANGLES];
    size_t point_count, triangle_count;
} test_mesh;

static double saddle(double x, double y) {
    return ((x - 800) * (x - 800) - (y - 400) * (y - 400)) / 6000;
}

static void add_quad(test_mesh *mesh, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    const uint32_t corners[] = {a, b, c, d, c, a}; /* the second faces the other way */
    for (int k = 0; k < 6; k++)
        mesh->corners[3 * mesh->triangle_count + k] = corners[k];
    mesh->triangle_count += 2;
}

/* 1600 × 800, less the cells for which `missing` holds. */
static test_mesh *saddle_mesh(bool (*missing)(int column, int line)) {
    test_mesh *mesh = calloc(1, sizeof *mesh);
    cr_assert(mesh);
    for (int column = 0; column < SIDE; column++)
        for (int line = 0; line < SIDE; line++) {
            const uint32_t index = (uint32_t)mesh->point_count++;
            mesh->points[index] =
                (elastica_point3){40.0 * column, 20.0 * line, saddle(40.0 * column, 20.0 * line)};
            if (column && line && !(missing && missing(column - 1, line - 1)))
                add_quad(mesh, index, index - 1, index - SIDE - 1, index - SIDE);
        }
    return mesh;
}

static elastica_plan *cut_mesh(test_mesh *mesh, bool cuttable) {
    elastica_error error = {0};
    elastica_surface *surface = elastica_surface_mesh(mesh->points, mesh->point_count, mesh->corners,
                                                      mesh->triangle_count, 0, &error);
    free(mesh);
    cr_assert(surface, "%s", error.message);
    elastica_options options = elastica_default_options();
    options.tolerance = 1;
    elastica_cut_options cut = elastica_default_cut_options();
    cut.blade_lengths = (const double[]){700, 1100};
    cut.blade_count = 2;
    cut.keep = (elastica_point3){0, 0, -1};
    cut.max_size[0] = cut.max_size[1] = cut.max_size[2] = 900;
    elastica_plan *plan;
    cr_assert_eq(elastica_cut(surface, &options, &cut, &plan, &error) == ELASTICA_OK, cuttable, "%s",
                 error.message);
    elastica_surface_free(surface);
    return plan;
}

/* The largest height of a cutting stretch over the true saddle, inside its block. */
static double furthest_from_saddle(const elastica_plan *plan) {
    double furthest = 0;
    for (size_t i = 0; i < plan->sweep_count; i++) {
        const elastica_sweep *block = elastica_plan_sweep(plan, i);
        for (size_t k = 1; k + 1 < block->section_count; k++) {
            const elastica_section *section = elastica_sweep_section(block, k);
            const elastica_plane plane = section->plane;
            elastica_state states[21];
            elastica_piece_sample(section->piece, 21, states);
            for (int j = 0; j < 21; j++) {
                const elastica_point at = states[j].point;
                const double design =
                    saddle(plane.origin.x + at.x * plane.x_axis.x, plane.origin.y + at.x * plane.x_axis.y);
                furthest = fmax(furthest, fabs(plane.origin.z + at.y - design));
            }
        }
    }
    return furthest;
}

Test(cut, a_mesh_is_seen_from_the_waste_side_whatever_lies_under_it) {
    test_mesh *mesh = saddle_mesh(NULL);
    for (int corner = 0; corner < 4; corner++)
        mesh->points[mesh->point_count++] =
            (elastica_point3){corner % 3 ? 1600 : 0, corner < 2 ? 0 : 800, -200};
    add_quad(mesh, TOP_POINTS, TOP_POINTS + 1, TOP_POINTS + 2, TOP_POINTS + 3);
    elastica_plan *plan = cut_mesh(mesh, true);
    cr_expect_eq(plan->sweep_count, 2);
    cr_expect_leq(furthest_from_saddle(plan), 0.3);
    cr_expect_float_eq(plan->hidden_share, 0.496, 0.005);
    cr_expect_float_eq(plan->covered_share, 1, 1e-3);
    elastica_plan_free(plan);
}

static bool in_hole(int column, int line) {
    return column >= 5 && column < 15 && line >= 10 && line < 30;
}

Test(cut, the_blade_runs_on_over_a_hole) {
    elastica_plan *plan = cut_mesh(saddle_mesh(in_hole), true);
    cr_expect_eq(plan->sweep_count, 2);
    cr_expect_leq(furthest_from_saddle(plan), 2);
    cr_expect_float_eq(plan->covered_share, 0.875, 0.01);
    elastica_plan_free(plan);
}

static bool in_corner(int column, int line) {
    return column >= 23 && line >= 17;
}

Test(cut, blocks_follow_an_outline_that_is_no_rectangle) {
    elastica_plan *plan = cut_mesh(saddle_mesh(in_corner), true);
    cr_expect_eq(plan->sweep_count, 2);
    cr_expect_leq(plan->max_deviation, 1);
    elastica_plan_free(plan);
}

Test(cut, noise_under_the_tolerance_costs_no_block_and_counts_in_the_deviation) {
    test_mesh *mesh = saddle_mesh(NULL);
    for (size_t i = 0; i < mesh->point_count; i++)
        mesh->points[i].z += 0.5 * sin(1e3 * sin(7.0 * i));
    elastica_plan *plan = cut_mesh(mesh, true);
    cr_expect_eq(plan->sweep_count, 2);
    cr_expect(plan->max_deviation >= 0.45 && plan->max_deviation <= 1);
    cr_expect_leq(furthest_from_saddle(plan), 0.7);
    elastica_plan_free(plan);
}

Test(cut, one_vertex_out_of_place_is_found) {
    test_mesh *mesh = saddle_mesh(NULL);
    mesh->points[11 * SIDE + 13].z += 30;
    elastica_plan *plan = cut_mesh(mesh, false);
    cr_expect(plan->located && hypot(plan->location.x - 440, plan->location.y - 260) < 60);
    elastica_plan_free(plan);
}

Test(cut, a_bad_mesh_is_named) {
    const elastica_point3 points[] = {{0, 0, 0}, {1, 0, 0}, {0, NAN, 0}};
    elastica_error error;
    cr_expect_null(elastica_surface_mesh(points, 3, (const uint32_t[]){0, 1, 2}, 1, 0, &error));
    cr_expect_str_eq(error.field, "points");
    cr_expect_null(elastica_surface_mesh(points, 2, (const uint32_t[]){0, 1, 2}, 1, 0, &error));
    cr_expect_str_eq(error.field, "corners");
}

Test(cut, a_surface_is_fitted_as_strips) {
    const elastica_point3 points[] = {{1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {1, 0, 2}, {1, 1, 2}, {0, 1, 2}};
    const double weights[] = {1, M_SQRT1_2, 1, 1, M_SQRT1_2, 1};
    elastica_surface *cylinder =
        elastica_surface_nurbs((const int[]){1, 2}, points, 2, 3, NULL, weights, NULL);
    elastica_options options = elastica_default_options();
    options.tolerance = 1e-3;
    elastica_strip_options strips = elastica_default_strip_options();
    strips.way = ELASTICA_ALONG_U;
    elastica_plan *plan;
    cr_assert_eq(elastica_fit_surface(cylinder, &options, &strips, &plan, NULL), ELASTICA_OK);
    cr_assert_eq(plan->sweep_count, 1);
    const elastica_sweep *strip = elastica_plan_sweep(plan, 0);
    cr_expect_float_eq(elastica_sweep_section(strip, 5)->piece->length, M_PI / 2, 1e-4);
    cr_expect_null(elastica_sweep_section(strip, strip->section_count));
    cr_expect_null(elastica_plan_sweep(plan, 1));
    elastica_plan_free(plan);

    options.limits.max_curvature = 0.5;
    elastica_error error;
    cr_expect_eq(elastica_fit_surface(cylinder, &options, &strips, &plan, &error), ELASTICA_LIMITS_NOT_MET);
    cr_expect(plan->located && fabs(hypot(plan->location.x, plan->location.y) - 1) < 0.01);
    elastica_plan_free(plan);
    elastica_surface_free(cylinder);
}
