#include "config/cpus.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static char root[] = "/tmp/elastica-cgroup-XXXXXX";

static void enter_root(void) {
    cr_assert(mkdtemp(root) && chdir(root) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

static void remove_root(void) {
    nftw(root, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

TestSuite(cpus, .init = enter_root, .fini = remove_root);

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    cr_assert_not_null(file);
    fputs(text, file);
    fclose(file);
}

Test(cpus, take_the_tightest_quota_of_a_group_and_its_parents) {
    mkdir("slice", 0700);
    mkdir("slice/unit", 0700);
    write_file("slice/unit/cpu.max", "max 100000\n");
    cr_expect(isinf(cgroup_cpu_quota("0::/slice/unit\n", root)));
    write_file("slice/cpu.max", "250000 100000\n");
    write_file("cpu.max", "400000 100000\n");
    cr_expect_eq(cgroup_cpu_quota("0::/slice/unit\n", root), 2.5);
}

Test(cpus, read_version_1_as_a_container_sees_it) {
    const char *membership = "3:cpuset:/docker/1f\n2:cpu,cpuacct:/docker/1f\n0::/\n";
    mkdir("cpu", 0700);
    write_file("cpu/cpu.cfs_period_us", "100000\n");
    write_file("cpu/cpu.cfs_quota_us", "-1\n");
    cr_expect(isinf(cgroup_cpu_quota(membership, root)));
    write_file("cpu/cpu.cfs_quota_us", "50000\n");
    cr_expect_eq(cgroup_cpu_quota(membership, root), 0.5);
}

Test(cpus, follow_the_affinity) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    cr_assert_eq(sched_setaffinity(0, sizeof one, &one), 0);
    cr_expect_eq(usable_cpus(), 1);
}
