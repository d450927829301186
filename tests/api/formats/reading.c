#include "formats/reading.h"

#include "curve/input/curve.h"
#include "text/buffer.h"

#include <criterion/criterion.h>
#include <stdlib.h>

static const read_options usual = {.max_points = 5000};
static reading last;
static byte_buffer spelling;

static vec segment_point(const elastica_curve *curve, size_t first, int degree, double t) {
    vec sum = 0;
    double total = 0, binomial = 1;
    for (int i = 0; i <= degree; i++) {
        double weight = binomial * pow(t, i) * pow(1 - t, degree - i);
        weight *= curve->weights ? curve->weights[first + i] : 1;
        sum += weight * curve->points[first + i];
        total += weight;
        binomial = binomial * (degree - i) / (i + 1);
    }
    return curve->origin + sum / total;
}

elastica_point point_on(const reading *result, size_t path, size_t segment, double t) {
    cr_assert(result->ok, "%s", result->error.detail);
    const elastica_curve *curve = result->drawing.paths[path].curve;
    cr_assert_lt(segment, curve->segment_count);
    size_t first = 0;
    for (size_t i = 0; i < segment; i++)
        first += (size_t)curve_degree(curve, i);
    return vec_point(segment_point(curve, first, curve_degree(curve, segment), t));
}

static void spell_point(const char *before, vec p) {
    buffer_printf(&spelling, "%s%.9g,%.9g", before, round(creal(p) * 1e3) / 1e3 + 0.0,
                  round(cimag(p) * 1e3) / 1e3 + 0.0);
}

static void spell_path(const drawing_path *path) {
    const elastica_curve *curve = path->curve;
    if (path->name)
        buffer_printf(&spelling, "%s: ", path->name);
    spell_point("", vec_from(curve->first));
    for (size_t i = 0, first = 0; i < curve->segment_count; i++) {
        int degree = curve_degree(curve, i);
        if (degree > 1)
            spell_point(" ~", segment_point(curve, first, degree, 0.5));
        first += (size_t)degree;
        if (curve->closed && i + 1 == curve->segment_count)
            buffer_text(&spelling, " Z");
        else
            spell_point(" ", curve->origin + curve->points[first]);
    }
}

static const reading *finish(bool ok) {
    buffer_release(&spelling);
    for (size_t i = 0; ok && i < last.drawing.path_count; i++) {
        buffer_text(&spelling, i ? " | " : "");
        spell_path(&last.drawing.paths[i]);
    }
    for (size_t i = 0; ok && i < last.drawing.warning_count; i++)
        buffer_printf(&spelling, " ! %s", last.drawing.warnings[i]);
    buffer_text(&spelling, ok ? "" : last.error.detail);
    last.ok = ok;
    last.spelling = buffer_string(&spelling);
    return &last;
}

/* An exact copy has no NUL after it, so that the sanitizer sees any read past the end. */
static char *start(api_bytes body) {
    drawing_release(&last.drawing);
    char *copy = malloc(body.size ? body.size : 1);
    cr_assert_not_null(copy);
    return memcpy(copy, body.data, body.size);
}

const reading *read_bytes(api_bytes body, const read_options *options) {
    char *copy = start(body);
    drawing_source source;
    body.data = copy;
    bool ok = sniff_source(body, (api_bytes){0}, &source, &last.error) &&
              read_file(source, body, options ? options : &usual, &last.drawing, &last.error);
    free(copy);
    return finish(ok);
}

const reading *read_text(const char *body) {
    return read_bytes((api_bytes){body, strlen(body)}, NULL);
}

const reading *read_data(const char *path_data) {
    size_t size = strlen(path_data);
    char *copy = start((api_bytes){path_data, size});
    bool ok = read_svg_path((api_bytes){copy, size}, &usual, &last.drawing, &last.error);
    free(copy);
    return finish(ok);
}

void expect_read(const reading *result, const char *expected) {
    cr_expect(result->ok && strcmp(result->spelling, expected) == 0, "read   %s\nwanted %s", result->spelling,
              expected);
}

void expect_refusal(const reading *result, const char *code, size_t line, const char *words) {
    const read_error *error = &result->error;
    cr_expect(!result->ok && !strcmp(error->code, code) && error->line == line &&
                  strstr(error->detail, words),
              "got    %s at line %zu: %s\nwanted %s at line %zu: %s", result->ok ? "success" : error->code,
              error->line, result->spelling, code, line, words);
}
