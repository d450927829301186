/* Cubics to measure on, each with the best R4 known for every `ends`. */
#ifndef BENCH_CORPUS_H
#define BENCH_CORPUS_H

#include <elastica/elastica.h>
#include <stdint.h>

enum { ENDS_COUNT = 3 };
extern const char *const ENDS_NAMES[ENDS_COUNT];

typedef struct {
    elastica_point points[4];
    double best_r4[ENDS_COUNT]; /* infinite where no fit is known */
} cubic;

/* Each returns memory to free(), or NULL. A file has a line {"curve": {"points"}, "best_r4": {…}} a cubic. */
cubic *corpus_read(const char *file, size_t *count);

/* Design-like, wild and letter-like cubics in turn. The best known is from 640 random starts. */
cubic *corpus_generate(size_t count, uint64_t seed);

#endif
