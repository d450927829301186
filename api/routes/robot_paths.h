/* The robots' paths through a cut's blocks, for the answers that need them. */
#ifndef API_ROUTES_ROBOT_PATHS_H
#define API_ROUTES_ROBOT_PATHS_H

#include "answer/cut_design.h"
#include "routes/exchange.h"

/* Refuses `frames` and `feed_rate` where the answer's format has no place for them. */
bool check_robot_options(api_exchange *exchange);

/* Sets cut->robot_paths, if the answer needs them and the plan is good. Otherwise it leaves them NULL, and
 * where a path is not found it sets the problem. */
void plan_robot_paths(api_exchange *exchange, cut_design *cut);

void release_robot_paths(cut_design *cut);

#endif
