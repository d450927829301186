#include "formats/common/scan.h"
#include "formats/model/model.h"
#include "text/buffer.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

static model mesh;
static read_error error;
static byte_buffer file;
static model_options options = {.tolerance = 1, .max_triangles = 100000};

static void release(void) {
    model_release(&mesh);
    buffer_release(&file);
}

TestSuite(mesh, .fini = release);

static api_bytes file_bytes(void) {
    return (api_bytes){file.data, file.size};
}

static bool read_mesh(api_bytes body) {
    model_release(&mesh);
    return model_read(model_sniff(body, (api_bytes){0}), body, &options, &mesh, &error);
}

/* The triangles as "x,y,z x,y,z x,y,z", parted by " | ", and each warning after " ! ". */
static void expect_mesh(api_bytes body, const char *expected) {
    cr_assert(read_mesh(body), "%s", error.detail);
    byte_buffer spelled = {0};
    for (size_t i = 0; i < 3 * mesh.triangle_count; i++) {
        const surface_point point = mesh.points[mesh.corners[i]];
        buffer_printf(&spelled, "%s%.12g,%.12g,%.12g",
                      i % 3 ? " "
                      : i   ? " | "
                            : "",
                      point.x, point.y, point.z);
    }
    for (size_t i = 0; i < mesh.warning_count; i++)
        buffer_printf(&spelled, " ! %s", mesh.warnings[i]);
    cr_expect_str_eq(buffer_string(&spelled), expected);
    buffer_release(&spelled);
}

static void expect_error(api_bytes body, const char *code, size_t line, const char *words) {
    cr_assert_not(read_mesh(body), "read, though %s", words);
    cr_expect_str_eq(error.code, code, "%s", error.detail);
    cr_expect_eq(error.line, line, "line %zu: %s", error.line, error.detail);
    cr_expect(strstr(error.detail, words), "%s", error.detail);
}

static double area_in_plan(void) {
    double area = 0;
    for (const uint32_t *corner = mesh.corners; corner < mesh.corners + 3 * mesh.triangle_count;
         corner += 3) {
        const surface_point a = mesh.points[corner[0]], b = mesh.points[corner[1]],
                            c = mesh.points[corner[2]];
        area += fabs((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / 2;
    }
    return area;
}

static void append_bits(uint64_t bits, size_t size, bool big_endian) {
    for (size_t i = 0; i < size; i++)
        buffer_char(&file, (char)(bits >> 8 * (big_endian ? size - 1 - i : i)));
}

static void append_float(float value, bool big_endian) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    append_bits(bits, sizeof bits, big_endian);
}

#define FIRST "0,0,0 4,0,0 0,2.5,-1"
#define BOTH FIRST " | 4,0,0 4,3,0 0,2.5,-1"
static const float corners[][3] = {{0, 0, 0}, {4, 0, 0}, {0, 2.5F, -1}, {4, 3, 0}};
static const int triangles[][3] = {{0, 1, 2}, {1, 3, 2}};

static void write_binary_stl(const char *title, uint32_t stated_count) {
    file.size = 0;
    buffer_printf(&file, "%-80s", title);
    append_bits(stated_count, 4, false);
    for (int i = 0; i < 2; i++) {
        for (int k = 0; k < 12; k++)
            append_float(k < 3 ? 0 : corners[triangles[i][k / 3 - 1]][k % 3], false);
        append_bits(0, 2, false);
    }
}

Test(mesh, binary_stl_is_known_whatever_its_title) {
    const char *const titles[] = {"",       "solid part", "solid a endsolid", "{\"name\": 1}",
                                  "<part>", "ply format"};
    for (size_t i = 0; i < sizeof titles / sizeof *titles; i++) {
        write_binary_stl(titles[i], 2);
        expect_mesh(file_bytes(), BOTH);
    }
    cr_expect_eq(mesh.point_count, 4);
}

Test(mesh, binary_stl_with_a_wrong_count) {
    write_binary_stl("solid streamed", 0);
    expect_mesh(file_bytes(), BOTH);
    write_binary_stl("solid padded", 2);
    append_bits(0, 8, false);
    expect_mesh(file_bytes(), BOTH);
    write_binary_stl("solid", 1);
    expect_mesh(file_bytes(),
                FIRST " ! The STL file goes on for 50 bytes after triangle 1. Those bytes were not read.");
    write_binary_stl("solid", 3);
    expect_error(file_bytes(), "malformed", 0, "cut short: it has 2 of its 3 triangles");
}

#define LOOP "outer loop\nvertex 0 0 0\nvertex 4 0 0\nvertex 0 2.5 -1\nendloop\nendfacet\n"
#define FACET "facet normal 0 0 1\n" LOOP

Test(mesh, text_stl_as_programs_write_it) {
    const char *const files[] = {
        "solid\n" FACET "endsolid",
        "\xEF\xBB\xBF  solid vertex of a facet\r\n" FACET "endsolid vertex\r\n\x1A",
        "solid empty\nendsolid empty\nsolid Geh\xE4use\n" FACET "end solid\n",
        "solid a\nfacet normal -1.#IND00 nan NaN\n" LOOP "endsolid\n",
        ("SOLID A FACET NORMAL 0 0 0 OUTER LOOP VERTEX 0 0 0 VERTEX +4. 0 0 VERTEX 0 "
         "2,5E+000 -.1e1 ENDLOOP ENDFACET ENDSOLID")};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        expect_mesh(text_of(files[i]), FIRST);
    expect_mesh(text_of("solid\n" FACET),
                FIRST " ! The STL file has no \"endsolid\", so it may be cut short.");
}

Test(mesh, broken_text_stl) {
    expect_error(text_of("solid\nfacet\nouter loop\nvertex 0 0 0\n"), "malformed", 4, "cut short");
    expect_error(text_of("solid\nfacet\nouter loop\nvertex 0 x 0\n"), "malformed", 4,
                 "\"x\" in place of a number");
    expect_error(text_of("solid\nfacet\nouter loop\nvertex 0 0 0\nendloop"), "malformed", 5,
                 "three vertices");
    expect_error(text_of("solid\n" FACET "vertex 1 2 3\n"), "malformed", 9, "outside");
    expect_error(text_of("solid\nendsolid\n"), "invalid", 0, "no faces");
}

#define VERTICES "v 0 0 0\nv 4 0 0\nv 0 2.5 -1\n"

Test(mesh, obj_as_programs_write_it) {
    const char *const files[] = {"# made\nmtllib /no/such.mtl\no part\n" VERTICES
                                 "vt 0 0\nvn 0 0 1\nusemtl red\nf 1/1/1 2//1 3/1 # top\nl 1 2",
                                 "v 9e9 9 9\nv nan nan nan\n" VERTICES "f -3 -2 -1\nv 7 7 7\nf 3 3 4\n",
                                 ("f 1 2 3\n" VERTICES),
                                 "v 0 0 0 1 0.5 0\rv 4 0 \\\r0\rv\t0\t2,5\t-1\rf 1 \\\r2\\\r3\r"};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        expect_mesh(text_of(files[i]), FIRST);
        cr_expect_eq(mesh.point_count, 3);
    }
    buffer_text(&file, "\xFF\xFE");
    for (const char *letter = files[0]; *letter; letter++)
        append_bits((uint64_t)*letter, 2, false);
    expect_mesh(file_bytes(), FIRST);
}

Test(mesh, site_coordinates_keep_their_digits) {
    expect_mesh(text_of("v 6200000000.25 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3"), "6200000000.25,0,0 0,1,0 0,0,1");
}

Test(mesh, broken_obj) {
    expect_error(text_of(VERTICES "f 1 2 4\n"), "malformed", 4, "vertex 4, and the file has vertices 1 to 3");
    expect_error(text_of(VERTICES "f 0 1 2\n"), "malformed", 4, "vertex 0");
    expect_error(text_of(VERTICES "f 1 2 3\nf 1 2"), "malformed", 5, "cut short");
    expect_error(text_of(VERTICES "v 1 2\nf 1 2 3\n"), "malformed", 4, "fewer than three");
    expect_error(text_of(VERTICES "v nan 0 0\nf 1 2 4\n"), "malformed", 5, "not a finite point");
    expect_error(text_of(VERTICES "surf 0 1 0 1 1 2 3\n"), "invalid", 4, "as STEP");
}

Test(mesh, a_concave_face_keeps_its_notch_from_any_corner) {
    for (int first = 0; first < 8; first++) {
        file.size = 0;
        buffer_text(&file, "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf");
        for (int i = 0; i < 8; i++)
            buffer_printf(&file, " %d", (first + (first % 2 ? i : 8 - i)) % 8 + 1);
        cr_assert(read_mesh(file_bytes()));
        cr_expect_eq(area_in_plan(), 7);
    }
}

Test(mesh, a_face_keeps_a_hole_that_a_bridge_leads_to) {
    cr_assert(read_mesh(text_of("v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 1 1 0\nv 1 3 0\nv 3 3 0\nv 3 1 0\n"
                                "f 1 2 3 4 1 5 6 7 8 5")));
    cr_expect_eq(area_in_plan(), 12);
}

#define PLY_VERTICES "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
#define PLY_FACES "element face 2\nproperty list uchar int vertex_indices\n"
#define PLY_ROWS "0 0 0\n4 0 0\n0 2.5 -1\n4 3 0\n"
#define TEXT_PLY "ply\nformat ascii 1.0\n"

Test(mesh, text_ply_as_programs_write_it) {
    expect_mesh(text_of(TEXT_PLY "comment a\n" PLY_VERTICES PLY_FACES "end_header\n" PLY_ROWS
                                 "\n3 0 1 2 255\n3 1 3 2"),
                BOTH);
    expect_mesh(text_of(TEXT_PLY PLY_FACES PLY_VERTICES "end_header\r\n3 0 1 2\r\n3 1 3 2\r\n" PLY_ROWS),
                BOTH);
    expect_mesh(text_of(TEXT_PLY PLY_VERTICES
                        "element tristrips 1\nproperty list int int vertex_indices\nend_header\n" PLY_ROWS
                        "7 0 1 2 3 -1 0 3\n"),
                FIRST " | 0,2.5,-1 4,0,0 4,3,0");
}

/* The rows start with the byte of a line end, which is no part of the header. */
static void write_binary_ply(bool big_endian) {
    file.size = 0;
    buffer_printf(&file,
                  "ply\rformat binary_%s_endian 1.0\relement vertex 4\rproperty uchar red\rproperty short z\r"
                  "property float x\rproperty float32 y\relement face 2\rproperty list uchar ushort texture\r"
                  "property list uint8 uint vertex_index\rend_header\r",
                  big_endian ? "big" : "little");
    for (int i = 0; i < 4; i++) {
        buffer_char(&file, '\n');
        append_bits((uint64_t)(int)corners[i][2], 2, big_endian);
        append_float(corners[i][0], big_endian);
        append_float(corners[i][1], big_endian);
    }
    for (int i = 0; i < 2; i++) {
        buffer_text(&file, "\1uv\3");
        for (int k = 0; k < 3; k++)
            append_bits((uint64_t)triangles[i][k], 4, big_endian);
    }
}

Test(mesh, binary_ply_in_both_byte_orders) {
    write_binary_ply(false);
    expect_mesh(file_bytes(), BOTH);
    write_binary_ply(true);
    expect_mesh(file_bytes(), BOTH);
    file.size--;
    expect_error(file_bytes(), "malformed", 0, "cut short: it has 1 of its 2 rows of \"face\"");
}

Test(mesh, broken_ply) {
    expect_error(text_of(TEXT_PLY PLY_VERTICES), "malformed", 6, "end_header");
    expect_error(text_of(TEXT_PLY PLY_VERTICES "end_header\n" PLY_ROWS), "invalid", 0,
                 "4 points and no faces");
    expect_error(text_of(TEXT_PLY PLY_VERTICES PLY_FACES "end_header\n" PLY_ROWS "3 0 1 4\n"), "malformed",
                 14, "vertex 4");
    expect_error(text_of(TEXT_PLY PLY_VERTICES PLY_FACES "end_header\n0 0\n0 0 0\n"), "malformed", 10,
                 "fewer numbers");
    expect_error(text_of(TEXT_PLY "element vertex 1\nproperty real x\n"), "malformed", 4,
                 "\"real\" is no type");
}

Test(mesh, too_many_triangles) {
    expect_error(text_of(TEXT_PLY PLY_VERTICES "element face 4000000000\nend_header\n"), "too_large", 0,
                 "100000 triangles");
    options.max_triangles = 1;
    write_binary_stl("", 2);
    expect_error(file_bytes(), "too_large", 0, "--max-triangles");
    expect_error(text_of(VERTICES "f 1 2 3\nf 3 2 1\n"), "too_large", 5, "--max-triangles");
}

Test(mesh, units_and_doubtful_sizes) {
    options.stock_size = 1200;
    expect_mesh(text_of(VERTICES "f 1 2 3"),
                FIRST " ! The model is 4 across, and the raw block 1200. If that is wrong, "
                      "give the file's unit in the option units, as in units=m.");
    cr_expect_not(mesh.millimetres);
    options.unit = 1000;
    expect_mesh(text_of(VERTICES "f 1 2 3"), "0,0,0 4000,0,0 0,2500,-1000");
    cr_expect(mesh.millimetres);
    options.stock_size = 60;
    cr_assert(read_mesh(text_of(VERTICES "f 1 2 3")));
    cr_expect(strstr(mesh.warnings[0], "4000 mm across"));
}

Test(mesh, other_input_is_no_model) {
    const char *const others[] = {"",
                                  "{\"curve\": 1}",
                                  "solid wing\n1 0\n0 0\n1 0.1\n",
                                  "ply\n1 2\n3 4\n",
                                  VERTICES,
                                  "a 0 0\nf 1 1\nv 2 0\nv 3 1\nv 4 0\n",
                                  "0\nSECTION\n",
                                  "<svg/>"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        cr_expect_eq(model_sniff(text_of(others[i]), text_of("text/plain")), MODEL_NONE, "%s", others[i]);
    buffer_text(&file, "0 0\n1 1\n2 0\n");
    for (int i = 0; i < 500; i++)
        buffer_char(&file, '\0');
    cr_expect_eq(model_sniff(file_bytes(), (api_bytes){0}), MODEL_NONE);
}

Test(mesh, a_model_that_is_not_read_is_told_how_to_come_back) {
    expect_error(text_of("3D Geometry File Format       70"), "unsupported_media_type", 0,
                 "Rhino 3DM file. Export it as STEP.");
    expect_error(text_of("PK\3\4 3D/3dmodel.model"), "unsupported_media_type", 0, "3MF");
    expect_error(text_of("ISO-10303-21;\nHEADER;\n"), "malformed", 0, "STEP file is cut short");
    buffer_printf(&file, "%72sS0000001\n%72sG0000001\n", "", "");
    expect_error(file_bytes(), "malformed", 0, "IGES file is cut short");
}
