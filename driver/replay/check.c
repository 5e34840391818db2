#include "check.h"

#include <math.h>

#include "driver/support/support.h"
#include "guard.h"
#include "memlib.h"
#include "pattern.h"

enum {
    REPEATED_REQUESTS = 4000, /* the later passes stop here, to spare a slow allocator */
    EDGE = 256,               /* of a block resized in place; the rest waits for its free */
    GUARD_REACH = 16,         /* looked at after each request; the rest waits for growth */
    FAR_PATTERN_LIMIT = 1024, /* bytes that are checked of a block in a far heap */
};

/* Static so that a signal handler can describe it. */
static struct {
    const struct check_plan *plan;
    struct check_record *record;
    struct ledger ledger;
    struct moment now;
    struct live_block own; /* the request's block before the request */
    uint32_t own_block;
    uint64_t refused_call; /* for the next try */
    bool is_resizing;
    bool healthy_verdict; /* what the checker says of a sound heap */
} run;

void check_note_state(struct failure *failure)
{
    failure->heap_start = (uintptr_t)mem_heap_lo();
    failure->heap_size = mem_heapsize();
    if (!run.ledger.blocks)
        return;
    failure->live_bytes = run.ledger.live_bytes;
    if (run.is_resizing) /* the block is off the ledger for the call, but still the program's */
        failure->live_bytes += run.own.size;
    failure->refused |= guard_take_refusal(&failure->refused_step);
    if (run.own.size > 0)
        failure->own = (struct block_note){
            run.own_block, run.own.step, (size_t)(run.own.payload - run.ledger.heap), run.own.size};
    if (run.plan->observer.finish)
        run.plan->observer.finish(true);
}

static bool fail(enum failure_kind kind)
{
    struct failure *failure = &run.record->failure;
    failure->kind = kind;
    failure->at = run.now;
    check_note_state(failure);
    return false;
}

static bool fail_at(enum failure_kind kind, const void *address)
{
    run.record->failure.address = (uintptr_t)address;
    run.record->failure.has_address = true;
    return fail(kind);
}

/* Notes a wrong byte and those after it. What they should hold is for the caller to add. */
static bool fail_on_byte(enum failure_kind kind, uint32_t block, size_t byte)
{
    struct failure *failure = &run.record->failure;
    const struct live_block *entry = &run.ledger.blocks[block];
    failure->victim = ledger_note(&run.ledger, block);
    failure->byte = byte;
    failure->shown_bytes = (unsigned)smaller(SHOWN_BYTES, entry->size - byte);
    (run.plan->far ? run.plan->far->copy : memcpy)(failure->found, entry->payload + byte,
                                                   failure->shown_bytes);
    return fail_at(kind, entry->payload + byte);
}

static bool is_in_heap(const void *start, size_t size)
{
    if (run.plan->allocator->heap.holds)
        return run.plan->allocator->heap.holds(start, size);
    size_t offset = (uintptr_t)start - (uintptr_t)run.ledger.heap;
    return offset < mem_heapsize() && size <= mem_heapsize() - offset;
}

static size_t checked_part(size_t size)
{
    return (size_t)smaller(size, run.plan->far ? FAR_PATTERN_LIMIT : PATTERN_LIMIT);
}

/* The payload itself, or a copy of its start if the heap is far. */
static unsigned char *within_reach(const struct live_block *entry)
{
    static unsigned char copy[FAR_PATTERN_LIMIT];
    const struct far_heap *far = run.plan->far;
    return far ? far->copy(copy, entry->payload, checked_part(entry->size)) : entry->payload;
}

bool verify_payload(enum failure_kind kind, uint32_t block, size_t start, size_t end)
{
    const struct live_block *entry = &run.ledger.blocks[block];
    end = (size_t)smaller(end, entry->size);
    if (run.plan->level == CHECK_ADDRESSES || start >= end)
        return true;
    if (run.plan->allocator->heap.holds && !is_in_heap(entry->payload, entry->size)) {
        run.record->failure.victim = ledger_note(&run.ledger, block);
        return fail_at(FAILURE_UNMAPPED, entry->payload);
    }
    size_t byte = pattern_compare(within_reach(entry), entry->seed, start, checked_part(end));
    if (byte == PATTERN_INTACT)
        return true;
    fail_on_byte(kind, block, byte);
    struct failure *failure = &run.record->failure;
    failure->shown_bytes = (unsigned)smaller(SHOWN_BYTES, larger(end - byte, 1));
    for (unsigned i = 0; i < SHOWN_BYTES; i++)
        failure->expected[i] = pattern_byte(entry->seed, byte + i);
    return false;
}

static bool verify_all_payloads(void)
{
    for (uint32_t block = 0; block < run.ledger.block_count; block++)
        if (!verify_payload(FAILURE_DAMAGED, block, 0, SIZE_MAX))
            return false;
    return true;
}

bool verify_guard(size_t reach)
{
    struct trespass trespass = guard_inspect(reach);
    if (trespass.offset == GUARD_INTACT)
        return true;
    struct remarks *remarks = &run.record->remarks;
    if (run.plan->is_lenient) {
        if (!remarks->overran) {
            remarks->overran = true;
            remarks->overrun_step = run.now.step;
            remarks->overrun_offset = trespass.offset;
            remarks->overrun_heap_size = trespass.heap_size;
        }
        return true;
    }
    fail_at(FAILURE_PAST_BREAK, run.ledger.heap + trespass.offset);
    run.record->failure.heap_size = trespass.heap_size;
    return false;
}

bool verify_everything(void)
{
    return verify_all_payloads() && verify_guard(SIZE_MAX);
}

static bool verify_placement(const unsigned char *payload, size_t size)
{
    struct failure *failure = &run.record->failure;
    intptr_t step = 0;
    bool refused = guard_take_refusal(&step);
    if (!payload) {
        failure->refused = refused;
        return fail(refused && step >= 0 ? FAILURE_OUT_OF_MEMORY : FAILURE_NULL);
    }
    size_t offset = (uintptr_t)payload - (uintptr_t)run.ledger.heap;
    if (!is_in_heap(payload, size)) {
        failure->refused = refused;
        return fail_at(FAILURE_OUTSIDE_HEAP, payload);
    }
    if ((uintptr_t)payload % run.plan->allocator->alignment != 0)
        return fail_at(FAILURE_MISALIGNED, payload);
    struct span span = {offset, offset + size};
    if (!ledger_overlaps(&run.ledger, span))
        return true;
    failure->victim = ledger_note(&run.ledger, ledger_nearest(&run.ledger, span));
    return fail_at(FAILURE_OVERLAP, payload);
}

/* A request for 0 bytes may be answered with anything that can be freed. */
static bool admit(const struct request *request, unsigned char *payload, uint32_t seed)
{
    size_t size = (size_t)request->size;
    if (size > 0 && !verify_placement(payload, size))
        return false;
    ledger_add(&run.ledger, request->block, (struct live_block){payload, size, seed, run.now.step});
    return true;
}

static void fill(uint32_t block, size_t start)
{
    const struct live_block *entry = &run.ledger.blocks[block];
    if (run.plan->level == CHECK_ADDRESSES)
        return;
    unsigned char *bytes = within_reach(entry);
    pattern_fill(bytes, entry->seed, start, checked_part(entry->size));
    if (run.plan->far)
        run.plan->far->copy(entry->payload, bytes, checked_part(entry->size));
}

/* An element size above 1 catches a calloc that clears only one of the two factors. */
static size_t element_size(size_t size)
{
    return size % 4 == 0 && size > 4 ? 4 : size % 3 == 0 ? 3 : size % 2 == 0 ? 2 : 1;
}

/* Clearing a huge block would take real memory, which the first pass did without. */
bool goes_to_calloc(enum pass pass, const struct request *request)
{
    return request->kind == REQUEST_TRY_CALLOC ||
           (pass == PASS_CALLOC && request->kind == REQUEST_MALLOC &&
            request->size <= PATTERN_LIMIT);
}

static void enter_allocator(const struct request *request)
{
    run.record->in_allocator = true;
    if (run.plan->observer.begin)
        run.plan->observer.begin(run.now, request);
}

static void leave_allocator(const struct request *request, const void *result)
{
    if (run.plan->observer.end)
        run.plan->observer.end(request, result);
    run.record->in_allocator = false;
}

/* Every request goes through here, so a backtrace can end at this name. */
__attribute__((noinline)) static unsigned char *mdriver_call(const struct request *request)
{
    const struct allocator *allocator = run.plan->allocator;
    size_t size = (size_t)request->size;
    void *result = NULL;
    enter_allocator(request);
    if (request->kind == REQUEST_FREE)
        allocator->free(run.own.payload);
    else if (request->kind == REQUEST_TRY_CALLOC)
        result = allocator->calloc(TRIED_ELEMENTS, size);
    else if (is_resize(request))
        result = allocator->realloc(run.own.payload, size);
    else if (goes_to_calloc(run.now.pass, request))
        result = allocator->calloc(size / element_size(size), element_size(size));
    else
        result = allocator->malloc(size);
    leave_allocator(request, result);
    return result;
}

static bool replay_malloc(const struct request *request)
{
    unsigned char *payload = mdriver_call(request);
    if (!admit(request, payload, run.now.step))
        return false;
    if (goes_to_calloc(run.now.pass, request)) {
        const struct live_block *entry = &run.ledger.blocks[request->block];
        size_t byte = pattern_compare_byte(within_reach(entry), 0, 0, checked_part(entry->size));
        if (byte != PATTERN_INTACT)
            return fail_on_byte(FAILURE_CALLOC_DIRTY, request->block, byte);
    }
    fill(request->block, 0);
    return true;
}

static bool replay_free(const struct request *request)
{
    if (!verify_payload(FAILURE_DAMAGED, request->block, 0, run.own.size))
        return false;
    ledger_remove(&run.ledger, request->block);
    mdriver_call(request);
    return true;
}

/* Comparing all of a block that did not move would make a growing buffer quadratic to check. */
static bool verify_kept(uint32_t block, size_t kept)
{
    if (run.ledger.blocks[block].payload != run.own.payload || kept <= (size_t)2 * EDGE)
        return verify_payload(FAILURE_REALLOC_DATA, block, 0, kept);
    return verify_payload(FAILURE_REALLOC_DATA, block, 0, EDGE) &&
           verify_payload(FAILURE_REALLOC_DATA, block, kept - EDGE, kept);
}

static bool replay_realloc(const struct request *request)
{
    if (!run.plan->allocator->realloc)
        return fail(FAILURE_NO_REALLOC);
    size_t kept =
        resizes_keep_data(run.plan->allocator) ? (size_t)smaller(run.own.size, request->size) : 0;
    if (!verify_payload(FAILURE_DAMAGED, request->block, kept, run.own.size))
        return false;
    ledger_remove(&run.ledger, request->block);
    run.is_resizing = request->size > 0;
    unsigned char *payload = mdriver_call(request);
    if (request->size == 0)
        return true;
    if (!admit(request, payload, kept > 0 ? run.own.seed : run.now.step))
        return false;
    run.is_resizing = false;
    if (!verify_kept(request->block, kept))
        return false;
    if (run.now.pass == PASS_FIRST && run.plan->doubts_copy &&
        !run.record->remarks.long_copy_step &&
        run.plan->doubts_copy(&run.ledger, run.own, payload, (size_t)request->size))
        run.record->remarks.long_copy_step = run.now.step;
    fill(request->block, kept);
    return true;
}

static bool replay_try(const struct request *request)
{
    const struct allocator *allocator = run.plan->allocator;
    size_t elements = request->kind == REQUEST_TRY_CALLOC ? TRIED_ELEMENTS : 1;
    if (is_resize(request) ? !allocator->realloc || !resizes_keep_data(allocator)
                           : elements > 1 && !allocator->calloc)
        return true;
    ledger_remove(&run.ledger, request->block);
    run.is_resizing = true;
    mem_refuse_from(run.refused_call);
    unsigned char *payload = mdriver_call(request);
    mem_refuse_from(run.refused_call = 0);
    size_t size = request->size > SIZE_MAX / elements ? SIZE_MAX : (size_t)request->size * elements;
    if (payload && size > 0 && !verify_placement(payload, size))
        return false;
    guard_take_refusal(&(intptr_t){0});
    run.is_resizing = false;
    struct live_block kept = run.own;
    kept.payload = payload && is_resize(request) ? payload : kept.payload;
    ledger_add(&run.ledger, request->block, kept);
    return verify_payload(FAILURE_REALLOC_DATA, request->block, 0, kept.size);
}

static bool replay_request(const struct request *request)
{
    run.own_block = request->block;
    run.own = run.ledger.blocks[request->block];
    switch (request->kind) {
    case REQUEST_MALLOC:
        return replay_malloc(request);
    case REQUEST_FREE:
        return replay_free(request);
    case REQUEST_TOUCH:
        return verify_payload(FAILURE_DAMAGED, request->block, 0, (size_t)request->size);
    case REQUEST_TRY:
    case REQUEST_TRY_CALLOC:
        return replay_try(request);
    case REQUEST_REFUSE:
    case REQUEST_REFUSE_INIT:
        run.refused_call = request->kind == REQUEST_REFUSE ? request->size : 0;
        return true;
    default:
        return replay_realloc(request);
    }
}

static void empty_heap(void)
{
    const struct check_plan *plan = run.plan;
    if (plan->allocator->clean)
        plan->allocator->clean();
    bool is_other = run.now.pass == PASS_AGAIN && !plan->has_one_junk;
    guard_start(plan->filling != FILL_JUNK ? 0
                : is_other                 ? OTHER_JUNK_BYTE
                                           : JUNK_BYTE,
                !plan->allocator->heap.comes_zeroed && plan->filling != FILL_NOTHING);
}

__attribute__((noinline)) static bool mdriver_call_init(uint64_t refused_call)
{
    mem_refuse_from(refused_call);
    enter_allocator(NULL);
    bool started = run.plan->allocator->init();
    leave_allocator(NULL, NULL);
    mem_refuse_from(0);
    return started;
}

/* An mm_init that rightly gives up after a refusal is called again, without one. */
static bool start_heap(const struct trace *trace)
{
    if (trace->request_count > 0 && trace->requests->kind == REQUEST_REFUSE_INIT) {
        if (mdriver_call_init(trace->requests->size))
            return true;
        empty_heap();
    }
    return mdriver_call_init(0) || fail(FAILURE_INIT);
}

/* A checker that returns an int shows what it means by "sound" on the fresh heap. */
__attribute__((noinline)) static bool mdriver_call_checkheap(uint32_t line)
{
    const struct allocator *allocator = run.plan->allocator;
    if (!allocator->checker)
        return true;
    run.record->failure.in_checker = run.record->in_allocator = true;
    /* The older checkers take their argument as "verbose". */
    bool verdict = allocator->checker(allocator->checker_kind == CHECKER_BOOL ? (int)line : 0);
    run.record->failure.in_checker = run.record->in_allocator = false;
    if (run.now.step == 0)
        run.healthy_verdict = allocator->checker_kind != CHECKER_INT || verdict;
    return verdict == run.healthy_verdict || fail(FAILURE_CHECKER);
}

/* False if the run ends before this step. */
static bool begin_step(uint32_t step)
{
    const struct step_observer *observer = &run.plan->observer;
    if (observer->before_step && !observer->before_step((struct moment){run.now.pass, step}))
        return false;
    run.record->now.step = run.now.step = step;
    return true;
}

/* request is NULL for mm_init. */
static bool end_step(const struct request *request, uint32_t line)
{
    const struct step_observer *observer = &run.plan->observer;
    if (!verify_guard(GUARD_REACH) ||
        (observer->after_step && !observer->after_step(run.now, request)))
        return false;
    return run.plan->level != CHECK_EVERYTHING ||
           (verify_all_payloads() && mdriver_call_checkheap(line));
}

static void account_for(uint32_t index, struct block_note block)
{
    struct usage *usage = &run.record->usage;
    size_t most = (size_t)larger(usage->charged, mem_heapsize());
    if (run.plan->allocator->heap.account)
        run.plan->allocator->heap.account(usage,
                                          (struct span){block.offset, block.offset + block.size});
    else
        *usage = (struct usage){most, most, most};
    if (run.plan->weighs_requests)
        run.record->log_ratios +=
            log(((double)run.ledger.live_bytes + 1) / ((double)usage->held + 1));
    if (run.plan->placements)
        run.plan->placements[index] = (struct placement){block.offset, usage->extent};
}

static bool replay(uint32_t count)
{
    const struct trace *trace = run.plan->trace;
    if (!begin_step(0) || !start_heap(trace) || !end_step(NULL, 0))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const struct request *request = &trace->requests[i];
        if (count - i > PREFETCH_REACH)
            ledger_prefetch(&run.ledger, request);
        if (!begin_step(i + 1) || !replay_request(request) || !end_step(request, trace->lines[i]))
            return false;
        if (run.now.pass == PASS_FIRST)
            account_for(i, ledger_note(&run.ledger, request->block));
        if (run.plan->observer.passed)
            run.plan->observer.passed(run.own, run.ledger.blocks[request->block]);
    }
    return verify_everything();
}

bool check_pass(const struct check_plan *plan, enum pass pass, struct check_record *record)
{
    if (pass == PASS_CALLOC && !plan->allocator->calloc)
        return true;
    run.plan = plan;
    run.record = record;
    run.own = (struct live_block){0};
    run.is_resizing = false;
    run.refused_call = 0;
    record->now = run.now = (struct moment){pass, 0};
    ledger_init(&run.ledger, plan->trace->block_count, plan->allocator->alignment, plan->far);
    empty_heap();

    uint32_t count = plan->trace->request_count;
    bool whole = pass == PASS_FIRST || plan->repeat_all;
    bool passed = replay(whole ? count : (uint32_t)smaller(count, REPEATED_REQUESTS));
    if (passed && plan->observer.finish)
        plan->observer.finish(false);
    record->remarks.called_mem_init |= guard_stop();
    ledger_free(&run.ledger);
    return passed;
}

enum pass current_pass(void)
{
    return run.now.pass;
}
