/* From the planner's blocks to what users read: a plan in their coordinates, and the reason for a refusal. */
#ifndef FIT_CUT_REPORT_H
#define FIT_CUT_REPORT_H

#include "cut/layout/planner.h"

typedef struct {
    const elastica_options *options;
    const elastica_cut_options *cut_options;
    const upright_frame *upright;
    const cut_brief *brief;
    double accuracy; /* of the design's triangles, in the user's unit */
} cut_report;

/* NULL without memory. It may lower the blocks' floors. */
elastica_plan *report_blocks(const cut_report *report, block_plan *found);

/* Names the cause, the place and what to change. `plan`, which may be NULL, gets the place too. */
elastica_status report_fault(const cut_report *report, cut_fault fault, elastica_plan *plan,
                             elastica_error *error);

#endif
