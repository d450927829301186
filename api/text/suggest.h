/* Guesses which name a mistyped field, option or flag was meant to be, for an error's advice. */
#ifndef API_TEXT_SUGGEST_H
#define API_TEXT_SUGGEST_H

#include <stddef.h>

/* The name that `word` most likely stands for: misspelt, cut short, or without its group. NULL for none. */
const char *nearest_name(const char *word, const char *const *names, size_t count);

/* "did you mean …?", or else the list of names. */
void advise_name(char *advice, size_t size, const char *word, const char *const *names, size_t count);

#endif
