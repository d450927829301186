/* What all readers share while they work: where the paths go, the limits, the error and the warnings. */
#ifndef API_FORMATS_READER_H
#define API_FORMATS_READER_H

#include "formats/drawing.h"

enum {
    MAX_WARNING_KINDS = 64, /* bounds the warnings of one file, whatever it names */
    MAX_SUBJECT_SIZE = 48,  /* holds an EXCERPT() of the input */
};

/* Memory is dearer than time: keeping a byte counts as looking at this many. */
enum { WORK_PER_STORED_BYTE = 4 };

typedef struct {
    const char *pattern;
    char subject[MAX_SUBJECT_SIZE];
    size_t count;
} reader_tally;

typedef struct {
    const read_options *options;
    flat_drawing *into;
    read_error *error;
    size_t line;      /* being read; 0 where there is none */
    double work_left; /* in bytes looked at, which references can multiply */
    reader_tally tallies[MAX_WARNING_KINDS];
    size_t tally_count;
} file_reader;

void reader_start(file_reader *reader, size_t input_size, const read_options *options, flat_drawing *into,
                  read_error *error);

/* Hands the warnings so far to the drawing. */
bool reader_flush_warnings(file_reader *reader);

/* The same at the end. Fails where the input held no curve. */
bool reader_finish(file_reader *reader);

/* Each sets the error at the current line, and is false. */
#define reader_fail(r, code, ...) (read_error_set((r)->error, code, (r)->line, __VA_ARGS__), false)
#define reader_malformed(r, ...) reader_fail(r, "malformed", __VA_ARGS__)
#define reader_invalid(r, ...) reader_fail(r, "invalid", __VA_ARGS__)
#define reader_no_memory(r) reader_fail(r, "too_large", "There is not enough memory to read the input.")

/* Counts one more of a warning. In the static `pattern`, # is the count, @ is `subject` (which may be NULL),
 * and {one|many} follows the count. */
void reader_warn(file_reader *reader, const char *pattern, const char *subject);

bool reader_spend_points(file_reader *reader, size_t count);
bool reader_spend_work(file_reader *reader, size_t bytes);

/* Settles the drawing's unit, given what the file says one of its numbers is: `millimetres`, or 0 for no
 * unit. Returns the factor for the file's numbers. */
double reader_choose_unit(file_reader *reader, double millimetres);

/* Takes the curve that a constructor gave, or says why it gave none. */
bool reader_add_path(file_reader *reader, drawing_path path, const elastica_error *why);

/* A growing array starts zeroed, and is released with free(list.items). */
#define LIST(type)                                                                                           \
    struct {                                                                                                 \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type takes none */                             \
        size_t count, capacity;                                                                              \
    }

#define list_push(r, list, ...)                                                                              \
    ((list)->items = reader_grow(r, (list)->items, (list)->count, &(list)->capacity, sizeof *(list)->items), \
     (list)->items && (list)->count < (list)->capacity &&                                                    \
         ((list)->items[(list)->count++] = (__VA_ARGS__), true))

/* The array with room for one more item, or as it was with the error set. */
void *reader_grow(file_reader *reader, void *items, size_t count, size_t *capacity, size_t item_size);

#endif
