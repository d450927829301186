/* The layers that a request chooses, checked against those that the file has. */
#ifndef API_FORMATS_LAYERS_H
#define API_FORMATS_LAYERS_H

#include "formats/common/names.h"
#include "text/buffer.h"

typedef struct {
    file_reader *reader;
    bool *found;         /* for each choice, whether a layer of that name has curves */
    name_index noted;    /* the layers that have */
    byte_buffer listing; /* their names, for an error */
} layer_filter;

/* Release it either way. */
bool layer_filter_start(layer_filter *filter, file_reader *input);
void layer_filter_release(layer_filter *filter);

/* Whether the request names the layer. The case of ASCII letters is ignored. */
bool layer_is_chosen(const layer_filter *filter, const char *name);

bool layer_has_curves(layer_filter *filter, const char *name);

/* Refuses a choice that has no curves, since a misspelt layer must not leave a part out. */
bool layer_filter_check(layer_filter *filter);

#endif
