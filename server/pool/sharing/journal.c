#include "pool/sharing/journal.h"

#include "base/file.h"
#include "text/buffer.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

enum {
    PAGE_BYTES = 4096,    /* a smaller record frees no memory when it is punched out */
    COPY_BYTES = 1 << 30, /* in one sendfile(), which moves less than 2 GiB */
};

/* No record is kept beyond this. The most pieces that an answer may have by default take 50 MB. */
enum { MOST_KEPT_BYTES = 128 << 20 };

/* The start of the file. The records follow it. */
struct journal_head {
    _Atomic uint64_t used;   /* bytes of records, written or only reserved */
    _Atomic uint64_t newest; /* the position of the last kept record, or 0 */
};

/* A share's bytes follow it. */
typedef struct {
    uint64_t previous; /* the kept record before this one, or 0 */
    uint64_t key, size;
} record_head;

struct journal_entry {
    uint64_t key, position;
};

int journal_create_file(void) {
    const int fd = memfd_create("elasticad-journal", MFD_CLOEXEC);
    if (fd < 0 || ftruncate(fd, sizeof(struct journal_head)) == 0)
        return fd;
    close(fd);
    return -1;
}

bool journal_copy_file(int from_fd, int to_fd) {
    off_t offset = 0;
    ssize_t copied = lseek(to_fd, 0, SEEK_SET) == 0 ? 1 : -1;
    while (copied > 0)
        copied = sendfile(to_fd, from_fd, &offset, COPY_BYTES);
    return copied == 0;
}

bool journal_attach(share_journal *journal, int fd) {
    void *memory = mmap(NULL, sizeof *journal->head, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    *journal = (share_journal){.fd = fd, .head = memory == MAP_FAILED ? NULL : memory};
    return journal->head != NULL;
}

void journal_close(share_journal *journal) {
    if (journal->head)
        munmap(journal->head, sizeof *journal->head);
    if (journal->fd >= 0)
        close(journal->fd);
    free(journal->inherited);
    *journal = (share_journal){.fd = -1};
}

bool journal_keeps_more(const share_journal *journal) {
    return atomic_load(&journal->head->used) < MOST_KEPT_BYTES;
}

/* A record joins the list of those kept only once it is whole. */
uint64_t journal_add(const share_journal *journal, uint64_t key, const share_bytes *bytes) {
    struct journal_head *head = journal->head;
    const uint64_t position = sizeof *head + atomic_fetch_add(&head->used, sizeof(record_head) + bytes->size);
    if (!file_write_at(journal->fd, position + sizeof(record_head), bytes->data, bytes->size))
        return 0;
    record_head record = {.previous = atomic_load(&head->newest), .key = key, .size = bytes->size};
    do {
        if (!file_write_at(journal->fd, position, &record, sizeof record))
            return 0;
    } while (key && !atomic_compare_exchange_strong(&head->newest, &record.previous, position));
    return position;
}

bool journal_read(const share_journal *journal, uint64_t position, share_bytes *bytes) {
    record_head record;
    if (!file_read_at(journal->fd, position, &record, sizeof record))
        return false;
    unsigned char *data = malloc(record.size + 1);
    if (!data || !file_read_at(journal->fd, position + sizeof record, data, record.size)) {
        free(data);
        return false;
    }
    if (!record.key && record.size > PAGE_BYTES)
        fallocate(journal->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)position,
                  (off_t)record.size);
    free(bytes->data);
    *bytes = (share_bytes){.data = data, .size = record.size, .capacity = record.size};
    return true;
}

static int by_key(const void *first, const void *second) {
    const uint64_t first_key = ((const struct journal_entry *)first)->key;
    const uint64_t second_key = ((const struct journal_entry *)second)->key;
    if (first_key == second_key)
        return 0;
    return first_key < second_key ? -1 : 1;
}

void journal_inherit(share_journal *journal) {
    byte_buffer entries = {0};
    uint64_t position = atomic_load(&journal->head->newest);
    record_head record;
    while (position && file_read_at(journal->fd, position, &record, sizeof record)) {
        const struct journal_entry entry = {record.key, position};
        buffer_append(&entries, &entry, sizeof entry);
        position = record.previous;
    }
    journal->inherited = (struct journal_entry *)entries.data;
    journal->inherited_count = entries.size / sizeof *journal->inherited;
    if (journal->inherited_count)
        qsort(journal->inherited, journal->inherited_count, sizeof *journal->inherited, by_key);
}

uint64_t journal_find(const share_journal *journal, uint64_t key) {
    if (!journal->inherited_count)
        return 0;
    const struct journal_entry wanted = {.key = key};
    const struct journal_entry *found =
        bsearch(&wanted, journal->inherited, journal->inherited_count, sizeof wanted, by_key);
    return found ? found->position : 0;
}

void journal_clear(share_journal *journal) {
    free(journal->inherited);
    journal->inherited = NULL;
    journal->inherited_count = 0;
    if (!atomic_load(&journal->head->used))
        return;
    atomic_store(&journal->head->newest, 0);
    atomic_store(&journal->head->used, 0);
    (void)!ftruncate(journal->fd, sizeof *journal->head);
}
