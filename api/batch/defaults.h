/* The options that a batch gives to each item that does not set them. */
#ifndef API_BATCH_DEFAULTS_H
#define API_BATCH_DEFAULTS_H

#include "request/options.h"

/* Reads a batch's `defaults`, which may be empty. `layers` gets names as from read_layer_member(), or is
 * NULL. */
bool defaults_read(api_bytes text, request_options *options, byte_buffer *layers, problem_details *problem);

#endif
