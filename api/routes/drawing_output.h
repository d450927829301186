/* The answer of a route that gives paths of pieces: as JSON, or as a file to cut from. */
#ifndef API_ROUTES_DRAWING_OUTPUT_H
#define API_ROUTES_DRAWING_OUTPUT_H

#include "routes/exchange.h"

/* After exchange_begin_work(): settles the format, and refuses the options that it has no use for. */
bool settle_output(api_exchange *exchange);

/* With a problem set, the drawing is written as its best attempt, and the result is false. */
bool write_fitted_drawing(api_exchange *exchange, const fitted_drawing *fit);

#endif
