/* The paper's segmentation: halve until the pieces fit, matching end points and tangents. */
#ifndef FIT_HALVING_H
#define FIT_HALVING_H

#include "segment/run.h"

/* One piece for the whole of an empty run. */
void halving_start(path_cutter *cutter, piece_run *run, elastica_norm norm);

/* Two pieces in place of one. */
void halving_split(path_cutter *cutter, piece_run *run, size_t index, elastica_norm norm);

/* Halves a started run until it is within the tolerance and the limits, or no longer can. */
void halving_finish(path_cutter *cutter, piece_run *run, elastica_norm norm);

#endif
