/* Each prints one table of docs/performance.md. */
#ifndef BENCH_TABLES_H
#define BENCH_TABLES_H

#include "corpus.h"

void table_of_single_fits(const cubic *cubics, size_t count);
void table_of_pieces(bool with_reference);
bool table_of_drawings(const char *tolerance, char *const *files, size_t count);
void table_of_points(void);
void table_of_lengths(void);

#endif
