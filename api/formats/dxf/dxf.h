/* DXF files, text and binary, R12 onward. */
#ifndef API_FORMATS_DXF_H
#define API_FORMATS_DXF_H

#include "formats/common/reader.h"

bool dxf_read(file_reader *reader, api_bytes body);

#endif
