/* How many cores there are to use, which is the default number of workers. */
#ifndef SERVER_CONFIG_CPUS_H
#define SERVER_CONFIG_CPUS_H

#include <stddef.h>

/* The CPUs that this process may use, by its affinity and its cgroup's quota. At least 1. */
size_t usable_cpus(void);

/* The tightest CPU quota on the cgroups that `membership` lists, as /proc/self/cgroup does, and on their
 * parents, under the mount point `root`. INFINITY for none. */
double cgroup_cpu_quota(const char *membership, const char *root);

#endif
