#include "text/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_WORD = 32, /* longer words get no guess, which bounds the table of edits */
    FAR = 100,     /* more than any remoteness that counts as a likeness */
};

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Edits from `word` to the lower-case `name`, where swapping two neighbours is one, and case is free. */
static size_t edit_distance(const char *word, size_t n, const char *name, size_t m) {
    size_t d[MAX_WORD + 1][MAX_WORD + 1];
    for (size_t i = 0; i <= n; i++)
        for (size_t j = 0; j <= m; j++) {
            if (!i || !j) {
                d[i][j] = i + j;
                continue;
            }
            bool same = tolower((unsigned char)word[i - 1]) == name[j - 1];
            const size_t by_replacing = same ? d[i - 1][j - 1] : d[i - 1][j - 1] + 1;
            d[i][j] = least(by_replacing, least(d[i - 1][j], d[i][j - 1]) + 1);
            if (i > 1 && j > 1 && word[i - 1] == name[j - 2] && word[i - 2] == name[j - 1])
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[n][m];
}

static size_t remoteness(const char *word, const char *name) {
    size_t n = strlen(word);
    size_t m = strlen(name);
    if (n > MAX_WORD || m > MAX_WORD)
        return FAR;
    size_t edits = edit_distance(word, n, name, m);
    if (edits <= least(n, m) / 3)
        return edits;
    return n >= 3 && strstr(name, word) ? MAX_WORD + edits : FAR;
}

const char *nearest_name(const char *word, const char *const *names, size_t count) {
    const char *nearest = NULL;
    size_t best = FAR;
    for (size_t i = 0; i < count; i++) {
        size_t distance = remoteness(word, names[i]);
        if (distance < best) {
            best = distance;
            nearest = names[i];
        }
    }
    return nearest;
}

void advise_name(char *advice, size_t size, const char *word, const char *const *names, size_t count) {
    const char *nearest = nearest_name(word, names, count);
    if (nearest) {
        snprintf(advice, size, "did you mean \"%s\"?", nearest);
        return;
    }
    size_t used = 0;
    for (size_t i = 0; i < count && used < size; i++)
        used += (size_t)snprintf(advice + used, size - used, "%s%s", i ? ", " : "use one of ", names[i]);
}
