/* A real pool whose workers obey a request's body in place of fitting it. */
#ifndef TESTS_SERVER_FAKE_WORKER_H
#define TESTS_SERVER_FAKE_WORKER_H

#include "pool/pool.h"

/* The body is one of
 *
 *     crash         kills every worker that takes it
 *     crash PATH    kills a worker if that file exists, and deletes the file
 *     hang          never ends, and says that its timeout_ms is 50
 *     await PATH    ends once that file exists
 *     bytes N       answers with N bytes
 *     shares PATH   works 10 shares, dies in the eighth, and answers with how many were worked in all
 *
 * and anything else is answered with itself. */

extern event_loop fake_loop;
extern worker_pool *fake_pool;

void fake_pool_open(size_t workers, size_t queue);
void fake_pool_close(void);

/* One turn of the loop. Fails a test that has gone on for a minute. */
void fake_pool_turn(void);

/* A body of `verb` and the path of the file that fake_create_file() makes. */
const char *fake_order(const char *verb);
void fake_create_file(void);

#endif
