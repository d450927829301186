/* The drawing of a request, whether it came as JSON or as a file. */
#ifndef API_ROUTES_DRAWING_INPUT_H
#define API_ROUTES_DRAWING_INPUT_H

#include "formats/drawing.h"
#include "routes/exchange.h"

/* Reads a fit's request: its options, and its drawing. */
bool read_drawing(api_exchange *exchange, flat_drawing *into);

/* The drawing alone, once the options are settled: the member `curve` for JSON, and else the body. */
bool read_drawing_body(api_exchange *exchange, drawing_source source, const json_field *curve,
                       flat_drawing *into);

/* Once all paths are fitted: sets the deviation from the file as drawn, in `fit` and in the totals, and warns
 * of a forgotten tolerance. */
bool review_fit(api_exchange *exchange, fitted_drawing *fit);

#endif
