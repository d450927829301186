/* What is done to one band of a sweep: it is judged, and where it fails it is halved. */
#ifndef FIT_SURFACE_BAND_H
#define FIT_SURFACE_BAND_H

#include "shares.h"
#include "surface/fit/flaw.h"
#include "surface/measure/deviation.h"

typedef struct {
    flaw flaw;     /* the first promise that the band breaks */
    bool for_good; /* more sections would not help */
} verdict;

/* With a `gauge` it takes the close look at the band's deviation, and else a quick one. The band's first
 * station keeps what is measured. */
verdict band_judge(strip_sweep *swept, const sweep_brief *asked, size_t band, deviation_gauge *gauge);

/* Adds a station halfway along a band that has failed. Sets *lasting where the band is too thin for that, or
 * the new section cannot be fitted. False without memory. */
bool band_mend(strip_sweep *swept, const sweep_brief *asked, size_t band, verdict failure, flaw *lasting);

void flaw_put(share_bytes *bytes, flaw given);
flaw flaw_get(share_bytes *bytes);

#endif
