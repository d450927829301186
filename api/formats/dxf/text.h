/* Names in a DXF file: code pages and escapes. */
#ifndef API_FORMATS_DXF_TEXT_H
#define API_FORMATS_DXF_TEXT_H

#include "formats/common/reader.h"

typedef struct {
    bool all_utf8;       /* the whole file is valid UTF-8, which text in a code page hardly ever is */
    bool utf8_version;   /* AutoCAD 2007 and later write UTF-8 */
    api_bytes code_page; /* $DWGCODEPAGE */
} dxf_encoding;

/* The name as UTF-8 to free(), or NULL with the error set. *guessed is set where the file gives no code page
 * that fits it. */
char *dxf_decode_name(file_reader *reader, const dxf_encoding *encoding, api_bytes raw, bool *guessed);

#endif
