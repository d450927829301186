#include "store/rows.h"

#include <zstd.h>

bool row_pack(api_bytes text, byte_buffer *packed) {
    size_t room = ZSTD_compressBound(text.size);
    char *end = buffer_reserve(packed, room);
    ZSTD_CCtx *zstd = end ? ZSTD_createCCtx() : NULL;
    if (!zstd)
        return false;
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    size_t size = ZSTD_compress2(zstd, end, room, text.data, text.size);
    ZSTD_freeCCtx(zstd);
    packed->size += ZSTD_isError(size) ? 0 : size;
    return !ZSTD_isError(size);
}

bool row_unpack(api_bytes packed, byte_buffer *text) {
    unsigned long long size = ZSTD_getFrameContentSize(packed.data, packed.size);
    char *end = size > 0 && size <= ROW_BYTES ? buffer_reserve(text, size) : NULL;
    if (!end || ZSTD_decompress(end, size, packed.data, packed.size) != size)
        return false;
    text->size += size;
    return true;
}
