/* cc fit_bezier.c $(pkg-config --cflags --libs elastica) */
#include <elastica/elastica.h>
#include <stdio.h>

int main(void) {
    const elastica_point points[] = {{0, 0}, {1, 2}, {3, 2}, {4, 0}};
    elastica_error error;
    elastica_result *result = NULL;
    elastica_curve *curve = elastica_curve_bezier(points, 4, &error);
    bool fitted = curve && elastica_fit(curve, NULL, &result, &error) == ELASTICA_OK;
    if (fitted)
        printf("length %.6f, within %.6f\n", elastica_result_piece(result, 0)->length,
               elastica_result_max_deviation(result));
    else
        fprintf(stderr, "%s\n", error.message);
    elastica_result_free(result);
    elastica_curve_free(curve);
    return fitted ? 0 : 1;
}
