/* The quota and the disk. Where room is short, the need_ functions set the fault STORE_DISK_FULL. */
#ifndef SERVER_STORE_ROOM_H
#define SERVER_STORE_ROOM_H

#include "store/store.h"

/* Of the jobs that have not expired. */
uint64_t stored_bytes(job_store *store);

void need_disk(sql *db, uint64_t bytes);

/* A result's size is not known at submission, so accepted jobs may pass the quota, up to twice it. */
void need_room_for_results(job_store *store, uint64_t bytes);

#endif
