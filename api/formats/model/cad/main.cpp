/* elasticad-cad: meshes the STEP or IGES file on its standard input. protocol.h says how it is called. */
#include "mesher.h"

#include <Standard_OutOfMemory.hxx>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

namespace {

struct mesher_request {
    bool is_step;
    double unit;
    mesh_options options;
};

/* Returns the stream for the answer, which OpenCASCADE's messages must not get into. */
FILE *settle_in() {
    const rlimit no_core_file = {0, 0};
    setrlimit(RLIMIT_CORE, &no_core_file);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    pollfd output = {STDOUT_FILENO, 0, 0};
    if (poll(&output, 1, 0) > 0)
        return nullptr; /* the caller died before the line above */
    const int answer = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    return fdopen(answer, "wb");
}

triangle_mesh mesh_input(const mesher_request &request, cad_summary &summary) {
    const loaded_shape loaded = (request.is_step ? load_step : load_iges)("/proc/self/fd/0", summary);
    const double scale = request.unit > 0 ? request.unit / loaded.file_unit : 1;
    triangle_mesh mesh;
    try {
        mesh = mesh_shape(loaded.shape, {request.options.deflection / scale, request.options.max_triangles});
    } catch (refusal &refused) {
        refused.place *= scale;
        throw;
    }
    for (gp_XYZ &point : mesh.points)
        point *= scale;
    mesh.error *= scale;
    mesh.widest_gap *= scale;
    return mesh;
}

triangle_mesh mesh_or_refuse(const mesher_request &request, cad_summary &summary) {
    try {
        return mesh_input(request, summary);
    } catch (const refusal &refused) {
        summary.outcome = refused.outcome;
        refused.place.Coord(summary.place[0], summary.place[1], summary.place[2]);
    } catch (const std::bad_alloc &) {
        summary.outcome = CAD_NO_MEMORY;
    } catch (const Standard_OutOfMemory &) {
        summary.outcome = CAD_NO_MEMORY;
    } catch (...) {
        summary.outcome = CAD_UNREADABLE;
    }
    return {};
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 6 || strcmp(argv[1], CAD_PROTOCOL) != 0) {
        fputs(CAD_PROGRAM
              " meshes STEP and IGES files for elasticad, which runs it. See elasticad cut --help.\n",
              stderr);
        return CAD_EXIT_UNUSABLE;
    }
    const mesher_request request = {strcmp(argv[2], "STEP") == 0,
                                    strtod(argv[4], nullptr),
                                    {strtod(argv[3], nullptr), strtoull(argv[5], nullptr, 10)}};
    FILE *answer = settle_in();
    if (!answer)
        return EXIT_FAILURE;

    cad_summary summary = {};
    const triangle_mesh mesh = mesh_or_refuse(request, summary);
    summary.point_count = mesh.points.size();
    summary.triangle_count = mesh.triangles.size();
    summary.meshing_error = mesh.error;
    summary.widest_gap = mesh.widest_gap;

    static_assert(sizeof(gp_XYZ) == 3 * sizeof(double) && sizeof(triangle) == 3 * sizeof(uint32_t));
    fwrite(&summary, sizeof summary, 1, answer);
    if (!mesh.triangles.empty()) {
        fwrite(mesh.points.data(), sizeof(gp_XYZ), mesh.points.size(), answer);
        fwrite(mesh.triangles.data(), sizeof(triangle), mesh.triangles.size(), answer);
    }
    return fclose(answer) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
