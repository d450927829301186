/* SVG files. */
#ifndef API_FORMATS_SVG_H
#define API_FORMATS_SVG_H

#include "formats/common/reader.h"

bool svg_read(file_reader *reader, api_bytes body);

#endif
