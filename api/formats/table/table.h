/* Tables of points: CSV, TSV, spaces, and Selig and Lednicer airfoil files. */
#ifndef API_FORMATS_TABLE_H
#define API_FORMATS_TABLE_H

#include "formats/common/reader.h"

bool table_read(file_reader *reader, api_bytes body);

#endif
