#include "pool/sharing/cores.h"

#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

struct core_counts {
    size_t places;
    _Atomic int idle;
    _Atomic int borrowed[]; /* by place */
};

static size_t size_for(size_t places) {
    return sizeof(struct core_counts) + places * sizeof(_Atomic int);
}

bool cores_attach(core_account *account, int fd, size_t place) {
    *account = (core_account){.fd = fd, .place = place};
    struct stat file;
    if (fstat(fd, &file) != 0)
        return false;
    void *memory = mmap(NULL, (size_t)file.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (memory == MAP_FAILED)
        return false;
    account->counts = memory;
    return true;
}

bool cores_create(core_account *account, size_t places) {
    const int fd = memfd_create("elasticad-cores", MFD_CLOEXEC);
    *account = (core_account){.fd = fd};
    if (fd < 0 || ftruncate(fd, (off_t)size_for(places)) != 0 || !cores_attach(account, fd, 0))
        return false;
    account->counts->places = places;
    return true;
}

void cores_close(core_account *account) {
    if (account->counts)
        munmap(account->counts, size_for(account->counts->places));
    if (account->fd >= 0)
        close(account->fd);
    *account = (core_account){.fd = -1};
}

void cores_set_idle(const core_account *account, int idle) {
    atomic_store(&account->counts->idle, idle);
}

void cores_occupy(const core_account *account) {
    atomic_fetch_sub(&account->counts->idle, 1);
}

int cores_spare(const core_account *account) {
    int spare = atomic_load(&account->counts->idle);
    for (size_t place = 0; place < account->counts->places; place++)
        spare -= atomic_load(&account->counts->borrowed[place]);
    return spare;
}

bool cores_borrow(const core_account *account) {
    if (cores_spare(account) <= 0)
        return false;
    cores_reclaim(account);
    if (cores_spare(account) >= 0)
        return true;
    cores_give_back(account); /* another process took it at the same time */
    return false;
}

void cores_give_back(const core_account *account) {
    atomic_fetch_sub(&account->counts->borrowed[account->place], 1);
}

void cores_reclaim(const core_account *account) {
    atomic_fetch_add(&account->counts->borrowed[account->place], 1);
}

void cores_settle(const core_account *account) {
    atomic_store(&account->counts->borrowed[account->place], 0);
}
