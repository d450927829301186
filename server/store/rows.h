/* Results as the database holds them. Packed, they cost PostgreSQL less than the packing costs us. */
#ifndef SERVER_STORE_ROWS_H
#define SERVER_STORE_ROWS_H

#include "api.h"
#include "text/buffer.h"

enum { ROW_BYTES = 128 << 10 /* unpacked, at most, since each reader holds a row in memory */ };

/* Both append, and return false without memory, or for a damaged row. */
bool row_pack(api_bytes text, byte_buffer *packed);
bool row_unpack(api_bytes packed, byte_buffer *text);

#endif
