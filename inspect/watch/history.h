/* Replays a run from the tape, and knows for each word what it holds and who wrote it. */
#ifndef INSPECT_HISTORY_H
#define INSPECT_HISTORY_H

#include "launch/heap/spans.h"
#include "tape.h"

enum { WORD_SIZE = 4 };
static const uint32_t NO_EVENT = UINT32_MAX;

enum word_state {
    WORD_UNWRITTEN,
    WORD_STORED,  /* by the allocator */
    WORD_LIVE,    /* it is payload */
    WORD_LEFT,    /* it was payload, or was copied from some */
    WORD_OUTSIDE, /* of the heap and the statics */
};

struct word {
    enum word_state state;
    uint32_t value;  /* if it is stored */
    uint32_t writer; /* the allocator's last event that wrote it, or NO_EVENT */
    bool is_pointer; /* or half of one, to the heap or a static */
};

/* Whether it could be a header or a footer. */
static inline bool is_tag(struct word word)
{
    return word.state == WORD_STORED && !word.is_pointer;
}

/* The heap, or the executable with its statics. */
struct area {
    uint64_t start, size;
    unsigned char *bytes, *states;
    uint32_t *writers; /* each one too high, so that 0 is none */
};

struct step {
    struct moment at;
    const struct request *request; /* NULL for mm_init */
    uint32_t first_event, end_event;
    bool returned;
    uint64_t result;
    struct span old; /* the request's payload before it */
};

struct history {
    const struct tape *tape;
    const struct tape_run *run;
    struct area heap, image;
    size_t heap_size;
    uint32_t last_growth;  /* the event, or NO_EVENT */
    uint32_t pass_start;   /* the event */
    struct span *payloads; /* by block; empty unless it is live */
    uint64_t *statics;     /* the addresses of the words there that were written */
    size_t static_count;
    struct step step; /* the last that was applied */
};

void history_open(struct history *history, const struct tape *tape, const struct tape_run *run);
void history_close(struct history *history);

/* Is shown each event just before it is applied. */
typedef void event_visitor(void *context, const struct history *history, uint32_t event);

/* Applies the next step. False if there is none. visit may be NULL. */
bool history_advance(struct history *history, event_visitor *visit, void *context);

/* The same up to the end of that step. False if the run does not get there. */
bool history_seek(struct history *history, struct moment at);

/* The word that holds this address. */
struct word word_at(const struct history *history, uint64_t address);

static inline struct word heap_word(const struct history *history, uint64_t offset)
{
    return word_at(history, history->heap.start + offset);
}

/* Where the words stop having this one's state and, if it is stored, its writer. */
size_t end_of_alike_words(const struct history *history, size_t offset, size_t limit);

static inline bool is_static(const struct history *history, uint64_t address)
{
    return address - history->image.start < history->image.size &&
           address - history->heap.start >= history->heap.size;
}

/* How many bytes an event writes at its address. */
static inline uint64_t bytes_written(const struct event *event)
{
    if (event->kind == EVENT_STORE)
        return event->size;
    return event->kind == EVENT_COPY || event->kind == EVENT_FILL ? event->value : 0;
}

#endif
