/* A fit, carried over to a copy of its curve. */
#ifndef FIT_SHEET_COPY_H
#define FIT_SHEET_COPY_H

#include "sheet/include/sheet.h"

/* The original's pieces, laid on `curve`, and measured and checked against it as any fit is. NULL unless
 * every promise holds. The options have a tolerance, and the original has kept them. */
elastica_result *fit_as_copy(const elastica_curve *curve, const sheet_path *original,
                             const elastica_options *options);

#endif
