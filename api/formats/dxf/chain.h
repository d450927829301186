/* Joins the entities of a layer that touch end to end into paths. */
#ifndef API_FORMATS_DXF_CHAIN_H
#define API_FORMATS_DXF_CHAIN_H

#include "formats/common/outline.h"
#include "formats/dxf/document.h"

typedef struct {
    size_t first, count; /* of the nodes */
    size_t layer, line;
    bool closed, chained;
} dxf_strand;

/* The traced entities in the file's order. Starts zeroed. */
typedef struct {
    outline nodes;
    LIST(dxf_strand) strands;
} dxf_strands;

/* Copies the trace, or counts it as having no length. */
bool dxf_add_strand(reader *r, dxf_strands *all, const outline *trace, size_t layer, bool closed);

/* The diagonal of the box round all nodes. */
double dxf_strands_size(const dxf_strands *all);

/* Adds the paths to the drawing. */
bool dxf_chain(reader *r, dxf_strands *all, const dxf_document *document);

void dxf_strands_release(dxf_strands *all);

#endif
