/* The design of a cut, where it came as a mesh or a CAD file. */
#ifndef API_ROUTES_MODEL_INPUT_H
#define API_ROUTES_MODEL_INPUT_H

#include "answer/cut_design.h"
#include "formats/model/model.h"
#include "routes/exchange.h"

/* Reads the request's body, once its options are settled. */
bool read_model_design(api_exchange *exchange, model_format format, cut_design *cut);

#endif
