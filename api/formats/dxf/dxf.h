/* DXF files, text and binary, R12 onward. */
#ifndef API_FORMATS_DXF_H
#define API_FORMATS_DXF_H

#include "formats/common/reader.h"

bool dxf_read(reader *r, api_bytes body);

#endif
