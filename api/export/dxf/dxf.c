/* A fitted drawing as a DXF file, with each path on its layer, in its colour and in its plane. */
#include "export/dxf/entities.h"
#include "export/export.h"
#include "export/placement.h"

static dxf_extent extent_of(const fitted_drawing *fit) {
    dxf_extent extent = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < fit->drawing.path_count; i++) {
        placement_box flat = EMPTY_BOX;
        box_add_path(&flat, placement_for(&fit->drawing, false), fit->results[i]);
        const elastica_point corners[] = {
            flat.low, {flat.low.x, flat.high.y}, flat.high, {flat.high.x, flat.low.y}};
        for (size_t k = 0; k < COUNT_OF(corners); k++) {
            const surface_point p = surface_place(&fit->drawing.paths[i].plane, corners[k]);
            extent.low =
                (surface_point){fmin(extent.low.x, p.x), fmin(extent.low.y, p.y), fmin(extent.low.z, p.z)};
            extent.high =
                (surface_point){fmax(extent.high.x, p.x), fmax(extent.high.y, p.y), fmax(extent.high.z, p.z)};
        }
    }
    return extent;
}

static bool write_file(answer_writer *writer, const fitted_drawing *fit, const dxf_layers *layers) {
    const dxf_extent extent = extent_of(fit);
    dxf_file file = {.out = &writer->out, .release = writer->options->dxf};
    dxf_begin(&file, layers, extent);
    for (size_t i = 0; i < fit->drawing.path_count; i++) {
        const dxf_pen pen = dxf_pen_for(layers, &fit->drawing, i);
        if (!(file.release == DXF_R12 ? dxf_write_polyline : dxf_write_pieces)(writer, &file, &pen, fit, i))
            return false;
    }
    dxf_end(&file, &fit->drawing, extent);
    return true;
}

bool export_dxf(answer_writer *writer, const fitted_drawing *fit) {
    dxf_layers layers;
    const bool ok = dxf_layers_find(&layers, &fit->drawing, writer->options->dxf)
                        ? write_file(writer, fit, &layers)
                        : refuse_for_memory(writer->problem);
    dxf_layers_release(&layers);
    return ok;
}
