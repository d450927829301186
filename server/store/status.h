/* How a call to the store ended. The store and its drivers share it. */
#ifndef SERVER_STORE_STATUS_H
#define SERVER_STORE_STATUS_H

typedef enum {
    STORE_OK,
    STORE_MISSING,  /* no such job, or no chunk to claim, or the chunk is no longer ours */
    STORE_CONFLICT, /* the idempotency key belongs to another body */
    STORE_OVER_QUOTA,

    /* Faults, of which the store has a description. */
    STORE_DISK_FULL,
    STORE_UNAVAILABLE,
    STORE_INCOMPATIBLE /* a later release's schema, or another program's database */
} store_status;

#endif
