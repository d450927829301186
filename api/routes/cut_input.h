/* The design of a cut, whether it came as a JSON surface or curve, or as a file. */
#ifndef API_ROUTES_CUT_INPUT_H
#define API_ROUTES_CUT_INPUT_H

#include "answer/cut_design.h"
#include "routes/exchange.h"

/* Reads a cut's request: its options, and its design. */
bool read_cut_design(api_exchange *exchange, cut_design *cut);

#endif
