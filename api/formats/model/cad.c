/* STEP and IGES. OpenCASCADE meshes them in a program of its own, which inherits this process's limits, so
 * that its size and its crashes are no other request's concern. */
#include "formats/model/cad/protocol.h"
#include "formats/model/readers.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

/* The share of the tolerance that meshing aims at. The number of triangles grows as its inverse. */
static const double MESHING_SHARE = 0.1;

bool is_step(api_bytes text) {
    scan_spaces(&text);
    while (scan_prefix(&text, "/*")) {
        const char *end = memmem(text.data, text.size, "*/", 2);
        scan_take(&text, end ? (size_t)(end + 2 - text.data) : text.size);
        scan_spaces(&text);
    }
    return scan_prefix(&text, "ISO-10303-21");
}

/* An IGES record is 72 columns of data, its section's letter, and its number in that section. */
enum { IGES_DATA_COLUMNS = 72, IGES_COLUMNS = 80 };

static bool is_first_record(api_bytes line, char section) {
    double number;
    if (line.size < IGES_COLUMNS)
        return false;
    scan_take(&line, IGES_DATA_COLUMNS);
    return scan_char(&line, section) && text_number(text_trim(scan_take(&line, 7)), &number) && number == 1;
}

bool is_iges(api_bytes text) {
    return is_first_record(text, 'S') || is_first_record(text, 'G');
}

typedef struct {
    pid_t pid;
    int output, timer;
    bool timed_out;
} mesher_process;

/* The program lies beside this one, both in the build folder and once installed. */
static bool find_program(char path[PATH_MAX]) {
    const ssize_t size = readlink("/proc/self/exe", path, PATH_MAX - sizeof CAD_PROGRAM);
    char *slash = size > 0 ? memrchr(path, '/', (size_t)size) : NULL;
    if (slash)
        memcpy(slash + 1, CAD_PROGRAM, sizeof CAD_PROGRAM);
    return slash && access(path, X_OK) == 0;
}

/* A file in memory, or −1. */
static int file_holding(api_bytes text) {
    const int file = memfd_create("model", MFD_CLOEXEC);
    while (file >= 0 && text.size) {
        const ssize_t written = write(file, text.data, text.size);
        if (written < 0) {
            close(file);
            return -1;
        }
        scan_take(&text, (size_t)written);
    }
    return file;
}

static bool spawn(mesher_process *process, char *const *arguments, int input, int output) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    const int failure = posix_spawn(&process->pid, arguments[0], &files, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&files);
    if (failure) {
        process->pid = 0;
        errno = failure;
    }
    return !failure;
}

/* A timer that is set to zero never fires. */
static int timer_for(double timeout_ms) {
    const int timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    const long long nanoseconds = llround(ceil(1e6 * fmin(timeout_ms, 1e12)));
    const struct itimerspec expiry = {.it_value = {nanoseconds / 1000000000, nanoseconds % 1000000000}};
    if (timer >= 0)
        timerfd_settime(timer, 0, &expiry, NULL);
    return timer;
}

/* Sets errno where it fails. */
static bool start(mesher_process *process, char *program, const char *format, const model_options *options,
                  api_bytes text) {
    char deflection[32], unit[32], max_triangles[32];
    (void)snprintf(deflection, sizeof deflection, "%a", MESHING_SHARE * options->tolerance);
    (void)snprintf(unit, sizeof unit, "%a", options->unit);
    (void)snprintf(max_triangles, sizeof max_triangles, "%zu", options->max_triangles);
    char *const arguments[] = {program, CAD_PROTOCOL, (char *)format, deflection, unit, max_triangles, NULL};

    int ends[2] = {-1, -1};
    process->timer = timer_for(options->timeout_ms);
    const int input = process->timer < 0 ? -1 : file_holding(text);
    const bool started =
        input >= 0 && pipe2(ends, O_CLOEXEC) == 0 && spawn(process, arguments, input, ends[1]);
    const int failure = errno;
    process->output = ends[0];
    if (input >= 0)
        close(input);
    if (ends[1] >= 0)
        close(ends[1]);
    errno = failure;
    return started;
}

static bool receive(mesher_process *process, void *into, size_t size) {
    for (size_t received = 0; received < size;) {
        struct pollfd watched[] = {{process->output, POLLIN, 0}, {process->timer, POLLIN, 0}};
        if (poll(watched, COUNT_OF(watched), -1) < 0 && errno != EINTR)
            return false;
        process->timed_out = watched[1].revents != 0;
        if (process->timed_out)
            return false;
        if (!watched[0].revents)
            continue;
        const ssize_t got = read(process->output, (char *)into + received, size - received);
        if (got <= 0)
            return false;
        received += (size_t)got;
    }
    return true;
}

/* False where the output ends early or makes no sense. */
static bool receive_mesh(mesher_process *process, cad_summary *summary, const model_options *options,
                         model *mesh) {
    if (!receive(process, summary, sizeof *summary))
        return false;
    if (summary->outcome != CAD_MESHED || summary->triangle_count == 0)
        return true;
    if (summary->triangle_count > options->max_triangles || summary->point_count > UINT32_MAX ||
        summary->point_count == 0 || !(summary->meshing_error >= 0))
        return false;
    mesh->points = calloc(summary->point_count, sizeof *mesh->points);
    mesh->corners = calloc(3 * summary->triangle_count, sizeof *mesh->corners);
    if (!mesh->points || !mesh->corners) {
        summary->outcome = CAD_NO_MEMORY;
        return true;
    }
    mesh->point_count = summary->point_count;
    mesh->triangle_count = summary->triangle_count;
    if (!receive(process, mesh->points, mesh->point_count * sizeof *mesh->points) ||
        !receive(process, mesh->corners, 3 * mesh->triangle_count * sizeof *mesh->corners))
        return false;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        if (mesh->corners[i] >= mesh->point_count)
            return false;
    return true;
}

/* Returns how the program ended. One that has closed its output is exiting already, and keeps its status. */
static int end(mesher_process *process) {
    int status = 0;
    if (process->pid > 0) {
        kill(process->pid, SIGKILL);
        while (waitpid(process->pid, &status, 0) < 0 && errno == EINTR)
            continue;
    }
    if (process->output >= 0)
        close(process->output);
    if (process->timer >= 0)
        close(process->timer);
    return status;
}

static bool fail_as_not_installed(mesh_builder *builder, const char *name) {
    return builder_fail(builder, "unsupported_media_type",
                        "Reading %s needs the program " CAD_PROGRAM " beside elasticad. Install the package "
                        "elastica-cad of the same version, or use the image target cad; from the source, "
                        "deploy/run.sh builds it. Or send the model as STL.",
                        name);
}

static bool fail_as_crashed(mesh_builder *builder, const char *name, int status) {
    if (WIFEXITED(status) && WEXITSTATUS(status) == CAD_EXIT_UNUSABLE)
        return fail_as_not_installed(builder, name);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) /* as the kernel does when memory runs out */
        return builder_no_memory(builder);
    return builder_malformed(
        builder, "The %s file is damaged: OpenCASCADE crashed on it. Export it again, or as STL.", name);
}

static bool accept_summary(mesh_builder *builder, const char *name, const cad_summary *summary) {
    switch (summary->outcome) {
    case CAD_MESHED:
        break;
    case CAD_BAD_FACE:
        return builder_fail(
            builder, "invalid",
            "The face near (%.6g, %.6g, %.6g) cannot be meshed closely enough. Repair it, or send "
            "the model as STL.",
            summary->place[0], summary->place[1], summary->place[2]);
    case CAD_DAMAGED_FACES:
        return builder_malformed(
            builder, "The %s file is damaged: some of its faces cannot be built. Export it again, or as STL.",
            name);
    case CAD_TOO_MANY_TRIANGLES:
        return builder_fail(
            builder, "too_large",
            "Meshing the model takes more than %zu triangles (--max-triangles). Check its unit, "
            "raise the tolerance, or send it in parts.",
            builder->options->max_triangles);
    case CAD_NO_MEMORY:
        return builder_no_memory(builder);
    default:
        return builder_malformed(builder, "The file is not valid %s. Export it again, or as STL.", name);
    }
    if (summary->outside_files && summary->triangle_count == 0)
        return builder_fail(builder, "invalid",
                            "The assembly's parts are in other files. Export it as one file.");
    if (summary->outside_files)
        builder_warn(builder, "The assembly refers to other files (%zu), which were not read.",
                     (size_t)summary->outside_files);
    if (summary->damaged_entities)
        builder_warn(builder,
                     "Some entities (%zu) break the rules of %s. Check that no part of the model is missing.",
                     (size_t)summary->damaged_entities, name);
    if (summary->widest_gap > MESHING_SHARE * builder->options->tolerance)
        builder_warn(builder,
                     "The file's edges miss their faces by up to %.2g mm. Beside them, the design is "
                     "uncertain by that much.",
                     summary->widest_gap);
    builder->mesh->millimetres = true;
    builder->mesh->meshing_error = summary->meshing_error;
    return true;
}

static bool mesh_file(mesh_builder *builder, const char *name, api_bytes text) {
    char program[PATH_MAX];
    if (!find_program(program))
        return fail_as_not_installed(builder, name);
    mesher_process process = {.output = -1, .timer = -1};
    cad_summary summary;
    const bool started = start(&process, program, name, builder->options, text);
    const int failure = errno;
    const bool whole = started && receive_mesh(&process, &summary, builder->options, builder->mesh);
    const int status = end(&process);
    if (!started)
        return builder_fail(builder, "worker_failed", CAD_PROGRAM " could not be started: %s.",
                            strerror(failure));
    if (process.timed_out)
        return builder_fail(
            builder, "timeout",
            "Meshing the %s file did not end in time. Raise timeout_ms or the tolerance, and check "
            "the model's unit.",
            name);
    return whole ? accept_summary(builder, name, &summary) : fail_as_crashed(builder, name, status);
}

/* OpenCASCADE reads what there is of a file that is cut short, and the model would lack faces. */
bool read_step(mesh_builder *builder, api_bytes text) {
    static const char last_word[] = "END-ISO-10303-21";
    if (!is_step(text))
        return builder_malformed(builder, "This is no STEP file: it does not start with ISO-10303-21.");
    if (!memmem(text.data, text.size, last_word, sizeof last_word - 1))
        return builder_malformed(builder, "The STEP file is cut short: it has no %s.", last_word);
    return mesh_file(builder, "STEP", text_unpadded(text));
}

bool read_iges(mesh_builder *builder, api_bytes text) {
    if (!is_iges(text))
        return builder_malformed(builder,
                                 "This is no IGES file: its first line is no start record of 80 columns.");
    text = text_unpadded(text);
    if (text.size < IGES_COLUMNS || text.data[text.size - (IGES_COLUMNS - IGES_DATA_COLUMNS)] != 'T')
        return builder_malformed(builder, "The IGES file is cut short: it has no terminate record.");
    return mesh_file(builder, "IGES", text);
}
