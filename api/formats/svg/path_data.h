/* SVG path data, the `bytes` of a path. */
#ifndef API_FORMATS_SVG_PATH_DATA_H
#define API_FORMATS_SVG_PATH_DATA_H

#include "formats/heal/strands.h"

/* Adds each subpath, mapped by `map`, under one name. */
bool svg_read_path_data(file_reader *reader, api_bytes bytes, affine map, strand_set *strands);

/* Skips white space with at most one comma in it, and says whether there was one. */
bool svg_scan_separator(api_bytes *text);

#endif
