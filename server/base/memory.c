#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

process_memory process_memory_now(void) {
    char line[128] = ""; /* in pages: the size, the resident size, and more */
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file)
        return (process_memory){0};
    if (!fgets(line, sizeof line, file))
        *line = '\0';
    fclose(file);
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *rest;
    const size_t mapped = page * strtoul(line, &rest, 10);
    return (process_memory){.mapped = mapped, .resident = page * strtoul(rest, NULL, 10)};
}
