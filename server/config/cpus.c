#include "config/cpus.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Empty where the file cannot be read. */
static void read_text(const char *folder, const char *name, char *text, size_t size) {
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    text[file ? fread(text, 1, size - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
}

/* Version 2 has "QUOTA PERIOD" or "max PERIOD" in one file. Version 1 has a file for each, and -1 for none.
 */
static double quota_in(const char *folder) {
    char text[64], *rest;
    read_text(folder, "cpu.max", text, sizeof text);
    double quota = strtod(text, &rest);
    double period = strtod(rest, NULL);
    if (!*text) {
        read_text(folder, "cpu.cfs_quota_us", text, sizeof text);
        quota = strtod(text, NULL);
        read_text(folder, "cpu.cfs_period_us", text, sizeof text);
        period = strtod(text, NULL);
    }
    return quota > 0 && period > 0 ? quota / period : INFINITY;
}

static double quota_up_from(const char *root, const char *controller, const char *group, int group_length) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s%.*s", root, controller, group_length, group);
    double quota = quota_in(folder);
    for (char *slash; (slash = strrchr(folder, '/')) && (size_t)(slash - folder) >= strlen(root);) {
        *slash = '\0';
        quota = fmin(quota, quota_in(folder));
    }
    return quota;
}

double cgroup_cpu_quota(const char *membership, const char *root) {
    double quota = INFINITY;
    for (const char *line = membership; *line; line += strspn(line, "\n")) {
        const char *end = strchrnul(line, '\n'); /* NUMBER:CONTROLLERS:GROUP */
        const char *first = memchr(line, ':', (size_t)(end - line));
        const char *second = first ? memchr(first + 1, ':', (size_t)(end - first - 1)) : NULL;
        if (second) {
            bool unified = second == first + 1;
            if (unified || strncmp(first, ":cpu:", 5) == 0 || strncmp(first, ":cpu,", 5) == 0)
                quota = fmin(quota,
                             quota_up_from(root, unified ? "" : "/cpu", second + 1, (int)(end - second - 1)));
        }
        line = end;
    }
    return quota;
}

size_t usable_cpus(void) {
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                     : sysconf(_SC_NPROCESSORS_ONLN);
    char membership[8192];
    read_text("/proc/self", "cgroup", membership, sizeof membership);
    return (size_t)fmax(1, fmin((double)count, ceil(cgroup_cpu_quota(membership, "/sys/fs/cgroup"))));
}
