/* The caller's options, checked. */
#ifndef FIT_OPTIONS_H
#define FIT_OPTIONS_H

#include <elastica/elastica.h>

/* Checks the caller's options, which may be NULL or from an older header, and completes them. */
elastica_status options_resolve(const elastica_options *given, elastica_options *options,
                                elastica_error *error);

#endif
