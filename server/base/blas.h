/* Ipopt uses whichever BLAS the system has chosen. OpenBLAS needs the care below; with another, these do
 * nothing.
 */
#ifndef SERVER_BASE_BLAS_H
#define SERVER_BASE_BLAS_H

#include <stddef.h>

/* As in a worker, so that a fit on the command line adds up in the same order, and gives the same bytes. */
void blas_use_one_thread(void);

/* OpenBLAS maps 128 MiB on its first use, touches little of it, and tries for ever where a cap on the address
 * space refuses that. This has it mapped now, and returns the bytes that a cap should allow for it. */
size_t blas_reserve_workspace(void);

#endif
