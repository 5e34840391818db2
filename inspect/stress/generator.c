#include "generator.h"

#include "driver/support/support.h"
#include "memlib.h"

enum {
    MOST_FAVOURITES = 6,
    SMALL_REQUEST = 128,
    LEARNT_STEPS = 4,
    LARGE_BITS = 12,
    LARGE_BLOCKS = 6,
};

struct tenant {
    uint32_t block;
    size_t start, size; /* of its payload */
};

/* Each trial has a mood of its own, since some mistakes need many requests of one sort. */
struct mood {
    unsigned size_bits; /* of the largest request, as a rule */
    uint64_t favourites[MOST_FAVOURITES];
    unsigned favourite_count;
    unsigned favourite_percent, fit_percent, resize_percent;
    bool is_regular; /* as a program that builds and takes down rows of like things */
};

/* A stretch of a trial. */
struct phase {
    uint32_t requests_left;
    unsigned free_percent, stray_percent;
    enum { ANY, NEWEST, OLDEST, NEXT_ONE, NEXT_BUT_ONE, CHOICES } choice; /* of a live block */
};

static struct {
    struct search *search;
    enum corner corner;
    struct mood mood;
    struct phase phase;
    struct tenant live[LONGEST_TRIAL]; /* the oldest first */
    uint32_t live_count, last_chosen;
    size_t heap_size, last_freed, live_bytes;
    unsigned learnt_steps;
} generator;

static uint64_t below(uint64_t limit)
{
    return random_below(generator.search, limit);
}

static bool happens(unsigned percent)
{
    return below(100) < percent;
}

uint64_t size_just_below(struct search *search, uint64_t size)
{
    uint64_t slack = 4 * random_below(search, 1 + random_below(search, 18));
    uint64_t nudge = one_in(search, 2) ? 1 : random_below(search, 3);
    return size + nudge > slack + 1 ? size + nudge - slack - 1 : 1 + random_below(search, 16);
}

static uint64_t any_size(void)
{
    struct search *search = generator.search;
    unsigned most = generator.mood.size_bits;
    uint64_t power = (uint64_t)1 << (most - below(happens(50) ? 3 : most - 2));
    uint64_t known = search->size_count ? search->sizes[below(search->size_count)] : power;
    /* A constant may count words, and not bytes. */
    known <<= happens(20) ? 2 + below(3) : 0;
    bool is_cheap = known >> most == 0 || below(known) >> most == 0;
    if (happens(35) && is_cheap)
        return size_just_below(search, known + (happens(30) ? 4 * below(9) : 0));
    if (happens(35))
        return size_just_below(search, power + (happens(20) ? 4 * below(9) : 0));
    return happens(30) ? align_up(1 + below(power), 8) : 1 + below(power);
}

static uint64_t usual_size(void)
{
    const struct mood *mood = &generator.mood;
    return happens(mood->favourite_percent) ? mood->favourites[below(mood->favourite_count)]
                                            : any_size();
}

/* From the end of the payload before that offset to the start of the one after it. */
static struct span room_around(size_t offset)
{
    struct span room = {0, generator.heap_size};
    for (const struct tenant *it = generator.live; it < generator.live + generator.live_count;
         it++) {
        if (it->start < offset && it->start + it->size > room.start)
            room.start = it->start + it->size;
        if (it->start > offset && it->start < room.end)
            room.end = it->start;
    }
    generator.search->task.events -= generator.live_count / 4;
    return room;
}

static uint64_t size_that_just_fits(size_t start, size_t end)
{
    bool is_in_mood = end > start && (end - start) >> larger(generator.mood.size_bits + 2, 14) == 0;
    return is_in_mood ? size_just_below(generator.search, end - start) : usual_size();
}

static uint64_t new_size(void)
{
    if (!happens(generator.mood.fit_percent))
        return usual_size();
    struct span room = room_around(happens(70) ? generator.last_freed : generator.heap_size);
    return size_that_just_fits(room.start, room.end);
}

/* The cases of a realloc: it stays, shrinks, or takes the block after, the one before, or both. */
static uint64_t changed_size(struct tenant old)
{
    if (happens(30))
        return usual_size();
    if (happens(40))
        return size_just_below(generator.search,
                               old.size + (happens(70) ? 8 * below(12) : old.size));
    struct span room = room_around(old.start);
    return size_that_just_fits(happens(60) ? old.start : room.start,
                               happens(80) ? room.end : old.start + old.size);
}

static struct tenant choose_tenant(void)
{
    uint32_t count = generator.live_count;
    const uint64_t places[CHOICES] = {below(count), count - 1, 0, generator.last_chosen,
                                      generator.last_chosen + 1};
    generator.last_chosen =
        (uint32_t)(places[happens(generator.phase.stray_percent) ? ANY : generator.phase.choice] %
                   count);
    return generator.live[generator.last_chosen];
}

static void add(enum request_kind kind, uint32_t block, uint64_t size)
{
    struct trial *trial = &generator.search->trial;
    trial->requests[trial->count++] = (struct request){size, block, kind};
}

static uint32_t new_block(void)
{
    return generator.search->trial.count + 1;
}

/* No heap has room for it. A sum that wraps round, or a cast to int, can make it small. */
static uint64_t huge_size(void)
{
    const uint64_t edges[] = {SIZE_MAX / 2, UINT32_MAX, INT32_MAX};
    uint64_t distance = below((uint64_t)8 << below(11));
    uint64_t size = edges[below(3)] + (happens(50) ? distance : -distance);
    bool is_too_large = size > generator.search->conditions.heap_limit && size <= SIZE_MAX;
    return happens(50) && is_too_large ? size : SIZE_MAX - distance;
}

/* False if the corner has no request to add now. */
static bool add_corner(void)
{
    enum { PATIENT_CALLS = 64 }; /* some grow the heap in a loop, until all memory is gone */
    bool can_resize = generator.live_count > 0 && generator.search->scope.reallocs;
    switch (generator.corner) {
    case CORNER_FREE_NULL:
        add(REQUEST_FREE, NULL_BLOCK, 0);
        return true;
    case CORNER_ZERO:
        add(REQUEST_MALLOC, new_block(), 0);
        return true;
    case CORNER_REALLOC_NULL:
        add(REQUEST_REALLOC_NULL, new_block(),
            smaller(usual_size(), generator.search->scope.largest));
        return true;
    case CORNER_REALLOC_ZERO:
        if (can_resize)
            add(REQUEST_REALLOC, choose_tenant().block, 0);
        return can_resize;
    case CORNER_HUGE:
        add(REQUEST_REFUSE, NULL_BLOCK, PATIENT_CALLS);
        add(REQUEST_TRY, can_resize && happens(50) ? choose_tenant().block : NULL_BLOCK,
            huge_size());
        return true;
    case CORNER_CALLOC:
        add(REQUEST_TRY_CALLOC, NULL_BLOCK, SIZE_MAX / TRIED_ELEMENTS + 1 + below(64));
        return true;
    default:
        return false;
    }
}

static void start_phase(void)
{
    static const unsigned FREE_PERCENTS[] = {0, 10, 35, 45, 50, 55, 80, 100};
    struct phase *phase = &generator.phase;
    phase->requests_left = 1 + (uint32_t)below((uint64_t)4 << below(8));
    phase->free_percent = FREE_PERCENTS[below(generator.live_count < 4 ? 4 : 8)];
    if (generator.mood.is_regular)
        phase->free_percent = generator.live_count > 4 && happens(60) ? 100 : 0;
    if (phase->free_percent == 100)
        phase->requests_left = (uint32_t)smaller(phase->requests_left, generator.live_count);
    phase->stray_percent = happens(50) ? 10 : 0;
    phase->choice = happens(40) ? ANY : (unsigned)below(CHOICES);
}

void generator_add(void)
{
    const struct scope *scope = &generator.search->scope;
    generator.heap_size = mem_heapsize();
    if (generator.phase.requests_left-- == 0)
        start_phase();
    /* Large blocks are slow to check, so a trial goes on with small ones after a few. */
    if (generator.mood.size_bits > LARGE_BITS &&
        generator.search->trial.asked >> generator.mood.size_bits > LARGE_BLOCKS)
        generator.mood = (struct mood){.size_bits = 8, .fit_percent = 15, .resize_percent = 5};
    if (generator.corner != CORNER_NONE && happens(20) && add_corner())
        return;
    bool has_live = generator.live_count > 0;
    bool resizes = has_live && scope->reallocs && happens(generator.mood.resize_percent);
    bool frees = has_live && (happens(generator.phase.free_percent) ||
                              generator.live_count >= scope->most_live ||
                              generator.live_bytes > scope->room / 4);
    struct tenant old = resizes || frees ? choose_tenant() : (struct tenant){0};
    if (resizes && old.size > 0)
        add(REQUEST_REALLOC, old.block, smaller(changed_size(old), scope->largest));
    else if (resizes || frees)
        add(REQUEST_FREE, old.block, 0);
    else
        add(REQUEST_MALLOC, new_block(), smaller(new_size(), scope->largest));
}

static void choose_mood(struct mood *mood)
{
    static const unsigned SIZE_BITS[] = {5, 5, 6, 6, 7, 7, 8, 8, 9, 10, 11, 12, 13, 14};
    static const unsigned PERCENTS[] = {0, 15, 40, 70, 100};
    enum { MOST_BITS = 23 }; /* each bit beyond those doubles the cost, and so is rarer */
    mood->size_bits = SIZE_BITS[below(sizeof SIZE_BITS / sizeof *SIZE_BITS)];
    if (mood->size_bits == 14)
        while (mood->size_bits < MOST_BITS && happens(64))
            mood->size_bits++;
    mood->favourite_count = 1 + (unsigned)below(MOST_FAVOURITES);
    for (unsigned i = 0; i < mood->favourite_count; i++)
        mood->favourites[i] = any_size();
    mood->favourite_percent = PERCENTS[below(5)];
    mood->fit_percent = PERCENTS[below(4)];
    mood->resize_percent = PERCENTS[below(4)];
    mood->is_regular = happens(15);
    if (!mood->is_regular)
        return;
    mood->favourite_count = 1 + happens(30);
    mood->favourite_percent = 100;
    mood->fit_percent = mood->resize_percent = 0;
}

void generator_start(struct search *search, enum corner corner)
{
    generator.search = search;
    generator.corner = corner;
    generator.live_count = generator.last_chosen = generator.phase.requests_left = 0;
    generator.heap_size = generator.last_freed = generator.live_bytes = 0;
    choose_mood(&generator.mood);
    /* A trial that starts as another did may go on with that one's sizes. */
    for (unsigned i = 0; search->trial.count > 0 && i < generator.mood.favourite_count; i++) {
        const struct request *earlier = &search->trial.requests[below(search->trial.count)];
        if (allocates(earlier) && earlier->size > 0 && happens(60))
            generator.mood.favourites[i] = earlier->size;
    }
}

/* The steps of the heap, and the distance between two small blocks, are sizes of the file's own. */
static void learn_from(const struct request *request, struct tenant tenant)
{
    struct search *search = generator.search;
    size_t growth = generator.heap_size ? mem_heapsize() - generator.heap_size : 0;
    if (request->kind != REQUEST_MALLOC || request->size > SMALL_REQUEST)
        return;
    if (growth > SMALL_REQUEST + OVERHEAD && generator.learnt_steps++ < LEARNT_STEPS)
        learn_size(search, search->growth_step = growth);
    if (generator.live_count != 1 || generator.live->size > sizeof(uint64_t))
        return;
    if (tenant.start - generator.live->start <= OVERHEAD)
        learn_size(search, tenant.start - generator.live->start);
}

void generator_note(const struct request *request, struct live_block before,
                    struct live_block after)
{
    uintptr_t heap = (uintptr_t)mem_heap_lo();
    struct tenant tenant = {request->block, after.size ? (uintptr_t)after.payload - heap : 0,
                            after.size};
    learn_from(request, tenant);
    generator.heap_size = mem_heapsize();
    generator.live_bytes += after.size - before.size;
    if (request->block == NULL_BLOCK)
        return;
    uint32_t place = before.step > 0 ? 0 : generator.live_count;
    while (place < generator.live_count && generator.live[place].block != request->block)
        place++;
    if (before.size > 0 && before.payload != after.payload) {
        generator.last_freed = (uintptr_t)before.payload - heap;
        generator.last_chosen = place;
    }
    /* Freeing the NULL that size 0 may give is another corner. */
    if (after.step > 0 && (after.payload || generator.search->scope.frees_null)) {
        generator.live[place] = tenant;
        generator.live_count += place == generator.live_count;
    } else if (place < generator.live_count) {
        memmove(generator.live + place, generator.live + place + 1,
                (--generator.live_count - place) * sizeof tenant);
    }
}

uint32_t generator_live_count(void)
{
    return generator.live_count;
}

size_t generator_live_bytes(void)
{
    return generator.live_bytes;
}
