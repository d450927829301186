/* Where a table's points end and the notes below it begin. Notes can be of any shape: dates, rules, figures
 * with their units, even another small table. */
#ifndef API_FORMATS_TABLE_NOTES_H
#define API_FORMATS_TABLE_NOTES_H

#include "formats/table/layout.h"

/* The last line that is a point, or was meant as one. */
size_t table_last_line(api_bytes text, const table_layout *layout);

#endif
