/* The shop sheet: one page of HTML, with no script and no other file, for the people who saw and cut the
 * blocks. */
#ifndef API_ANSWER_SHOP_SHEET_H
#define API_ANSWER_SHOP_SHEET_H

#include "answer/cut_design.h"

/* `id` is JSON text, and `warnings` is JSON strings with commas between. Either may be empty. */
bool write_shop_sheet(answer_writer *writer, const cut_design *cut, api_bytes id, api_bytes warnings);

#endif
