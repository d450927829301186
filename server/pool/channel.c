#include "pool/channel.h"

#include "base/clock.h"
#include "base/file.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    /* Memory that each worker keeps, against system calls for what lies beyond it. */
    MAPPED_SIZE = 512 << 10,
    REQUEST_BYTES_A_CHUNK = 64 << 10, /* a chunk takes no further request after this many, */
    /* And ends after this many, so that most stay in the mapping. */
    ANSWER_BYTES_A_CHUNK = 256 << 10,
    FIELDS = 5,     /* the texts of a request, as field_of() lists them */
    NAME_SIZE = 64, /* holds any problem's code or media type */
    BEGUN_SHIFT = 16,
    OPEN_MASK = (1 << BEGUN_SHIFT) - 1
};

/* The pointers in `request` and `response` mean nothing to the other process: offsets and names stand for
 * them.
 */
typedef struct {
    api_request request;
    uint64_t field_offsets[FIELDS];
    seat_terms terms;
    _Atomic double timeout_ms;
    api_response response;
    uint64_t body_offset;
    char code[NAME_SIZE], content_type[NAME_SIZE];
} seat_record;

struct channel_memory {
    /* Seats begun and seats open, in one word, so that beginning a seat and closing it exclude each other. */
    _Atomic uint32_t turn;
    _Atomic uint32_t answered;
    uint32_t seated;
    uint64_t end; /* of the bytes that follow this struct */
    seat_record seats[CHANNEL_SEATS];
};

bool channel_attach(worker_channel *channel, int fd) {
    void *memory = mmap(NULL, MAPPED_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    *channel = (worker_channel){fd, memory == MAP_FAILED ? NULL : memory};
    return channel->memory != NULL;
}

bool channel_create(worker_channel *channel) {
    *channel = (worker_channel){.fd = memfd_create("elasticad-worker", MFD_CLOEXEC)};
    return channel->fd >= 0 && ftruncate(channel->fd, MAPPED_SIZE) == 0 &&
           channel_attach(channel, channel->fd);
}

void channel_close(worker_channel *channel) {
    if (channel->memory)
        munmap(channel->memory, MAPPED_SIZE);
    if (channel->fd >= 0)
        close(channel->fd);
    *channel = (worker_channel){.fd = -1};
}

static bool is_mapped(uint64_t offset, size_t size) {
    return offset <= MAPPED_SIZE && size <= MAPPED_SIZE - offset;
}

static bool put(worker_channel *channel, const char *bytes, size_t size, uint64_t *offset) {
    *offset = channel->memory->end;
    channel->memory->end += size;
    if (!is_mapped(*offset, size))
        return file_write_at(channel->fd, *offset, bytes, size);
    if (size)
        memcpy((char *)channel->memory + *offset, bytes, size);
    return true;
}

/* A copy to free, with a NUL after it. */
static char *get(const worker_channel *channel, uint64_t offset, size_t size) {
    char *copy = size < SIZE_MAX ? malloc(size + 1) : NULL;
    if (!copy)
        return NULL;
    copy[size] = '\0';
    if (is_mapped(offset, size))
        return memcpy(copy, (const char *)channel->memory + offset, size);
    if (file_read_at(channel->fd, offset, copy, size))
        return copy;
    free(copy);
    return NULL;
}

static api_bytes *field_of(api_request *request, int number) {
    api_bytes *fields[FIELDS] = {&request->defaults, &request->content_type, &request->accept,
                                 &request->query, &request->body};
    return fields[number];
}

void channel_clear(worker_channel *channel) {
    struct channel_memory *m = channel->memory;
    if (m->end > MAPPED_SIZE)
        (void)!ftruncate(channel->fd, MAPPED_SIZE); /* gives back what a large request or answer took */
    m->end = sizeof *m;
    m->seated = 0;
    atomic_store(&m->turn, 0);
    atomic_store(&m->answered, 0);
}

bool channel_has_room(const worker_channel *channel) {
    return channel->memory->seated < CHANNEL_SEATS &&
           channel->memory->end < sizeof *channel->memory + REQUEST_BYTES_A_CHUNK;
}

bool channel_add(worker_channel *channel, const api_request *request, seat_terms terms) {
    seat_record *seat = &channel->memory->seats[channel->memory->seated];
    seat->request = *request;
    seat->terms = terms;
    atomic_store_explicit(&seat->timeout_ms, 0, memory_order_relaxed);
    for (int i = 0; i < FIELDS; i++) {
        const api_bytes *field = field_of(&seat->request, i);
        if (!put(channel, field->data, field->size, &seat->field_offsets[i]))
            return false;
    }
    channel->memory->seated++;
    return true;
}

void channel_open(worker_channel *channel) {
    atomic_store(&channel->memory->turn, channel->memory->seated);
}

size_t channel_call_back(worker_channel *channel, size_t keep) {
    uint32_t turn = atomic_load(&channel->memory->turn);
    uint32_t begun;
    uint32_t open;
    do {
        begun = turn >> BEGUN_SHIFT;
        open = turn & OPEN_MASK;
        if (open > keep)
            open = begun > keep ? begun : (uint32_t)keep;
    } while (!atomic_compare_exchange_weak(&channel->memory->turn, &turn, begun << BEGUN_SHIFT | open));
    return open;
}

size_t channel_begun(const worker_channel *channel) {
    return atomic_load(&channel->memory->turn) >> BEGUN_SHIFT;
}

size_t channel_answered(const worker_channel *channel) {
    return atomic_load(&channel->memory->answered);
}

double channel_timeout_ms(const worker_channel *channel, size_t seat) {
    return atomic_load_explicit(&channel->memory->seats[seat].timeout_ms, memory_order_relaxed);
}

/* A lasting copy of one of the few codes and media types that there are; NULL for an empty one. */
static const char *intern(const char *name) {
    static char known[64][NAME_SIZE];
    for (size_t i = 0; *name && i < sizeof known / sizeof *known; i++) {
        if (!*known[i])
            memcpy(known[i], name, strnlen(name, NAME_SIZE - 1));
        if (strncmp(known[i], name, NAME_SIZE - 1) == 0)
            return known[i];
    }
    return NULL;
}

api_response channel_answer(const worker_channel *channel, size_t seat) {
    const seat_record *record = &channel->memory->seats[seat];
    api_response response = record->response;
    response.code = intern(record->code);
    response.content_type = intern(record->content_type);
    response.body = NULL;
    return response;
}

char *channel_answer_body(const worker_channel *channel, size_t seat, size_t from, size_t size) {
    return get(channel, channel->memory->seats[seat].body_offset + from, size);
}

static void publish_timeout(void *context, double timeout_ms) {
    atomic_store_explicit(&((seat_record *)context)->timeout_ms, timeout_ms, memory_order_relaxed);
}

static void put_name(char place[NAME_SIZE], const char *name) {
    size_t size = name ? strnlen(name, NAME_SIZE - 1) : 0;
    memcpy(place, name ? name : "", size);
    place[size] = '\0';
}

static bool answer_seat(worker_channel *channel, seat_record *seat, worker_handler *handle,
                        sharing_config sharing) {
    api_request request = seat->request;
    char *copies[FIELDS] = {0};
    bool ok = true;
    for (int i = 0; i < FIELDS; i++) {
        api_bytes *field = field_of(&request, i);
        if (!field->data)
            continue;
        if (is_mapped(seat->field_offsets[i], field->size)) {
            field->data = (const char *)channel->memory + seat->field_offsets[i];
        } else {
            copies[i] = get(channel, seat->field_offsets[i], field->size);
            field->data = copies[i];
        }
        ok = ok && field->data;
    }
    request.waited_ms = seat->terms.arrived_ms > 0 ? now_ms() - seat->terms.arrived_ms : 0;
    request.allowance_ms = seat->terms.allowance_ms;
    request.on_timeout_known = publish_timeout;
    request.context = seat;

    sharing.keeps_shares = request.allowance_ms == 0; /* or a share that ran out of it would be kept */
    sharing.resumes = seat->terms.resumes;
    sharing_begin(&sharing);
    api_response response = ok ? handle(&request) : (api_response){0};
    sharing_end();
    seat->response = response;
    put_name(seat->code, response.code);
    put_name(seat->content_type, response.content_type);
    ok = ok && put(channel, response.body, response.size, &seat->body_offset);

    api_response_free(&response);
    for (int i = 0; i < FIELDS; i++)
        free(copies[i]);
    return ok;
}

static bool begin_seat(struct channel_memory *m, uint32_t *seat) {
    uint32_t turn = atomic_load(&m->turn);
    do {
        *seat = turn >> BEGUN_SHIFT;
        if (*seat >= (turn & OPEN_MASK))
            return false;
    } while (!atomic_compare_exchange_weak(&m->turn, &turn, turn + (1U << BEGUN_SHIFT)));
    return true;
}

bool channel_serve(worker_channel *channel, worker_handler *handle, const sharing_config *sharing) {
    struct channel_memory *m = channel->memory;
    uint64_t enough = m->end + ANSWER_BYTES_A_CHUNK;
    for (uint32_t seat; m->end < enough && begin_seat(m, &seat);) {
        if (!answer_seat(channel, &m->seats[seat], handle, *sharing))
            return false;
        atomic_store(&m->answered, seat + 1);
    }
    return true;
}
