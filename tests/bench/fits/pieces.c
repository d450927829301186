/* Pieces and time for long smooth curves, beside the reference's halving. */
#include "curves.h"
#include "tables.h"
#include "timed.h"

#include <stdio.h>

enum { DEFAULT, FAST, HALVING, DEFAULT_G2, COLUMNS };

static timed fit_column(const elastica_curve *curve, double tolerance, int column) {
    elastica_options options = elastica_default_options();
    options.tolerance = tolerance;
    options.method = column == DEFAULT_G2 ? ELASTICA_METHOD_IPOPT : (elastica_method)column;
    options.continuity = column == DEFAULT_G2 ? ELASTICA_JOINT_G2 : ELASTICA_JOINT_G1;
    return timed_fit(curve, &options);
}

static void print_cells(const timed cells[COLUMNS]) {
    for (int column = 0; column < COLUMNS; column++)
        if (cells[column].status)
            printf(" %s |", elastica_status_message(cells[column].status));
        else if (cells[column].pieces)
            printf(" %zu in %.0f ms |", cells[column].pieces, cells[column].ms);
        else
            printf(" |");
    if (cells[HALVING].pieces && !cells[HALVING].status)
        printf(" %.2f", (double)cells[DEFAULT].pieces / (double)cells[HALVING].pieces);
    puts(" |");
    fflush(stdout);
}

/* A curve that some method fails on is left out of the sums. */
static void add_row(const formula *f, double share, bool with_reference, timed sums[COLUMNS]) {
    double size;
    elastica_curve *curve = formula_curve(f, 1, &size);
    timed cells[COLUMNS] = {0};
    bool all_met = true;
    for (int column = 0; column < COLUMNS; column++)
        if (with_reference || column != HALVING) {
            cells[column] = fit_column(curve, share * size, column);
            all_met &= !cells[column].status;
        }
    for (int column = 0; column < COLUMNS && all_met; column++) {
        sums[column].pieces += cells[column].pieces;
        sums[column].ms += cells[column].ms;
    }
    printf("| %s | %g |", f->name, share);
    print_cells(cells);
    elastica_curve_free(curve);
}

void table_of_pieces(bool with_reference) {
    static const double shares[] = {1e-3, 1e-4};
    puts("\n| curve | tolerance / size | ipopt | fast | reference | ipopt, g2 | ipopt / reference |");
    puts("|---|--:|--:|--:|--:|--:|--:|");
    for (size_t k = 0; k < sizeof shares / sizeof *shares; k++) {
        timed sums[COLUMNS] = {0};
        for (int i = 0; i < FORMULA_COUNT; i++)
            add_row(&FORMULAS[i], shares[k], with_reference, sums);
        printf("| **sum** | %g |", shares[k]);
        print_cells(sums);
    }
}
