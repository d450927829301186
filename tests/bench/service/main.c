/* The library's own cost, for run.py to set the daemon's against. It reads cubics from standard input, eight
 * doubles each, fits them with `fast`, and prints the CPU seconds that this took. */
#include <elastica/elastica.h>

#include <stdio.h>
#include <time.h>

int main(void) {
    elastica_options options = elastica_default_options();
    options.method = ELASTICA_METHOD_FAST;
    elastica_point points[4];
    clock_t start = clock();
    while (fread(points, sizeof points, 1, stdin) == 1) {
        elastica_result *result = NULL;
        elastica_curve *curve = elastica_curve_bezier(points, 4, NULL);
        elastica_status status = elastica_fit(curve, &options, &result, NULL);
        elastica_result_free(result);
        elastica_curve_free(curve);
        if (status != ELASTICA_OK)
            return 1;
    }
    printf("%f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
    return 0;
}
