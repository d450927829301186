/* /v1/spline: the batten through a list of points. */
#ifndef API_ROUTES_SPLINE_H
#define API_ROUTES_SPLINE_H

#include "routes/exchange.h"

bool route_spline(api_exchange *exchange);

#endif
