#include "base/blas.h"

#include "base/memory.h"

#include <dlfcn.h>
#include <sys/resource.h>

enum { SAFE_ROOM = 256 << 20 /* twice the workspace of OpenBLAS 0.3 on x86-64 */ };

typedef void thread_setter(int count);
typedef void triangular_solver(const char *side, const char *half, const char *transposed,
                               const char *diagonal, const int *rows, const int *columns,
                               const double *factor, const double *matrix, const int *matrix_stride,
                               double *solution, const int *solution_stride);

static thread_setter *openblas_thread_setter(void) {
    return (thread_setter *)dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
}

void blas_use_one_thread(void) {
    thread_setter *set_threads = openblas_thread_setter();
    if (set_threads)
        set_threads(1);
}

size_t blas_reserve_workspace(void) {
    triangular_solver *solve = (triangular_solver *)dlsym(RTLD_DEFAULT, "dtrsm_");
    if (!solve || !openblas_thread_setter())
        return 0;
    const size_t before = process_memory_now().mapped;
    struct rlimit inherited;
    if (getrlimit(RLIMIT_AS, &inherited) != 0 || inherited.rlim_cur < before + SAFE_ROOM)
        return 0;
    const int size = 1;
    const double one = 1;
    double solution = 1;
    solve("L", "L", "N", "N", &size, &size, &one, &one, &size, &solution, &size);
    const size_t after = process_memory_now().mapped;
    return after > before ? after - before : 0;
}
