/* The options of a request. One table serves JSON, the query and the command line. */
#ifndef API_REQUEST_OPTIONS_H
#define API_REQUEST_OPTIONS_H

#include "formats/units.h"
#include "surface.h"
#include "json/field.h"

typedef enum {
    FORMAT_JSON,
    FORMAT_SVG,
    FORMAT_DXF,
    FORMAT_CSV,
    FORMAT_OBJ,
    FORMAT_STL,
    FORMAT_HTML
} output_format;
typedef enum { CSV_PIECES, CSV_POINTS } csv_rows;
typedef enum { DXF_R2007, DXF_R12 } dxf_release;

/* The longest list is a shop's blades. Lists are kept in place, so that options can be copied. */
enum { MAX_LIST_NUMBERS = 16 };

typedef struct {
    size_t count;
    double at[MAX_LIST_NUMBERS];
} number_list;

typedef struct {
    number_list keep, max_size;
    double kerf, clearance, depth;
} stock_options;

typedef struct {
    elastica_options fit;
    surface_options sweep;
    stock_options stock;
    number_list blade_lengths;
    double max_tilt_deg;
    bool frames;
    double feed_rate;
    size_t samples;
    bool beziers, inspect;
    output_format format;
    bool overlay;
    csv_rows csv;
    dxf_release dxf;
    length_unit units;
    double heal;
    uint64_t given; /* a bit for each row of the table */
} request_options;

typedef enum {
    OPTION_NUMBER,
    OPTION_COUNT,
    OPTION_FLAG,
    OPTION_CHOICE,
    OPTION_DIRECTION,
    OPTION_LIST,
    OPTION_TEXT /* read by the query's parser, and not kept in request_options */
} option_type;

/* Where an option may stand: a bit for each api_route, and this for the query alone. */
enum { OPTION_QUERY_ONLY = 1 << 16 };

typedef struct {
    const char *group, *key; /* "limits" and "stable"; the group is NULL at the top */
    const char *name;        /* "limits.stable" */
    option_type type;
    unsigned places;
    size_t offset;
    const char *help;
    double highest; /* of a number */
    const char *choices[8];
    const int *values;   /* of the choices; NULL for 0, 1, 2 and so on */
    bool zero_allowed;   /* of a number or a count; none may be negative */
    size_t fewest, most; /* numbers in a list, which are above 0 unless `zero_allowed` lets them be any */
    const char *example; /* of a list, as a query has it */
    bool is_length;      /* a number that a query may give with a unit, as "0.1mm" */
} option_row;

/* The bits of request_options.given. */
enum { MAX_OPTIONS = 64 };
extern const option_row option_table[];
extern const size_t option_count;

static inline bool option_applies(const option_row *option, api_route route) {
    return option->places & 1U << route;
}

request_options options_default(void);

/* Checks the value of an option, and stores it. */
bool option_read(const option_row *option, const json_field *value, request_options *into,
                 problem_details *problem);

bool options_given(const request_options *options, const char *name);

/* Reads a request's object: the route's options, and the members called `names`, as field_object() does. */
bool options_read_object(const json_field *object, api_route route, const char *const *names, size_t count,
                         json_field *members, request_options *into, problem_details *problem);

/* Adds the query's options to those of a body. One that has another value in each is refused. */
bool options_add_query(request_options *options, const request_options *query, problem_details *problem);

/* Whether any option of the stock is given, which makes a batch's item a cut. */
bool options_have_stock(const request_options *options);

/* Fills in what an item leaves out. An item that sets one of `pieces` and `tolerance`, or of `blade.length`
 * and `blade.lengths`, ignores a default for the other. */
void options_add_defaults(request_options *options, const request_options *defaults);

/* The given options as a JSON object. */
void options_write(byte_buffer *out, const request_options *options);

#endif
