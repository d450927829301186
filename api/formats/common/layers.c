#include "formats/common/layers.h"

#include "formats/common/scan.h"

#include <stdlib.h>

bool layer_filter_start(layer_filter *filter, file_reader *input) {
    *filter = (layer_filter){.reader = input,
                             .found = calloc(input->options->layer_count + 1, sizeof *filter->found)};
    return filter->found || reader_no_memory(input);
}

void layer_filter_release(layer_filter *filter) {
    free(filter->found);
    names_release(&filter->noted);
    buffer_release(&filter->listing);
}

/* How many choices from `first` on spell the name, or 0. A request's list is parted at commas, and the name
 * of an SVG layer may hold some. */
static size_t choices_spelling(const read_options *options, size_t first, const char *name) {
    api_bytes rest = text_of(name);
    for (size_t i = first; i < options->layer_count; i++) {
        if (!scan_prefix(&rest, options->layers[i]))
            return 0;
        if (rest.size == 0)
            return i - first + 1;
        if (!scan_char(&rest, ','))
            return 0;
    }
    return 0;
}

static bool spend_on_choices(const layer_filter *filter, const char *name) {
    return reader_spend_work(filter->reader, filter->reader->options->layer_count * (1 + strlen(name) / 16));
}

bool layer_is_chosen(const layer_filter *filter, const char *name) {
    const read_options *options = filter->reader->options;
    const size_t count = spend_on_choices(filter, name) ? options->layer_count : 0;
    for (size_t i = 0; i < count; i++)
        if (choices_spelling(options, i, name))
            return true;
    return false;
}

bool layer_has_curves(layer_filter *filter, const char *name) {
    const read_options *options = filter->reader->options;
    if (options->layer_count == 0)
        return true;
    size_t *seen = names_slot(filter->reader, &filter->noted, text_of(name));
    if (!seen || *seen != NO_INDEX)
        return seen != NULL;
    *seen = 0;
    if (filter->listing.size < sizeof filter->reader->error->detail)
        buffer_printf(&filter->listing, "%s\"%s\"", filter->listing.size ? ", " : "", name);
    if (!spend_on_choices(filter, name))
        return false;
    for (size_t i = 0; i < options->layer_count; i++)
        for (size_t left = choices_spelling(options, i, name); left > 0; left--)
            filter->found[i + left - 1] = true;
    return true;
}

bool layer_filter_check(layer_filter *filter) {
    file_reader *input = filter->reader;
    input->line = 0;
    if (!reader_spend_work(input, 0))
        return false;
    for (size_t i = 0; i < input->options->layer_count; i++) {
        if (filter->found[i])
            continue;
        const char *names = filter->listing.size ? buffer_string(&filter->listing) : NULL;
        return reader_invalid(input, "No curve is on the layer \"%.80s\". Layers with curves: %s.",
                              input->options->layers[i], names ? names : "none");
    }
    return true;
}
