/* Binary DXF has the same tags as text DXF, so it is spelt out as that. */
#ifndef API_FORMATS_DXF_BINARY_H
#define API_FORMATS_DXF_BINARY_H

#include "formats/common/reader.h"
#include "text/buffer.h"

bool dxf_is_binary(api_bytes body);

/* Appends the tags up to EOF to `text`. */
bool dxf_spell_binary(file_reader *input, api_bytes body, byte_buffer *text);

#endif
