#include "report_fault.h"

#include <inttypes.h>

#include "driver/support/support.h"

static const struct {
    const char *word, *partner;
} NAMES[FAULT_KINDS] = {
    [FAULT_STALE_STATIC] = {"that variable", NULL},
    [FAULT_WROTE_PAYLOAD] = {"into that payload", "the value that gave the address"},
    [FAULT_WROTE_OUTSIDE] = {"past the end", "the value that gave the address"},
    [FAULT_CRAMPED] = {"that header", "its last link"},
    [FAULT_NO_HEADER] = {"that word", "the header before it"},
    [FAULT_TOO_SMALL] = {"that header", "the header before it"},
    [FAULT_MARKED_FREE] = {"that header", NULL},
    [FAULT_BAD_SIZE] = {"that header", "the header before it"},
    [FAULT_COVERS_LIVE] = {"that header", "the header before it"},
    [FAULT_END_MARK] = {"that word", "the last block's header"},
    [FAULT_FOOTER] = {"the footer", "the header"},
    [FAULT_STILL_USED] = {"that header", "its footer"},
    [FAULT_NEIGHBOUR_BIT] = {"the next block's header", "the block's header"},
    [FAULT_BAD_ROOT] = {"that pointer", "the header of the block there now"},
    [FAULT_BAD_LINK] = {"that link", "the header of the block concerned"},
    [FAULT_LOOP] = {"that link", "that block's header"},
    [FAULT_NO_WAY_BACK] = {"the link back", "the link there"},
    [FAULT_UNLISTED] = {"its link", "its header"},
    [FAULT_UNMERGED] = {"the first header", "the second header"},
    [FAULT_LONG_COPY] = {"past the new block", "a header"},
    [FAULT_SHORT_COPY] = {"those bytes", NULL},
    [FAULT_LOST_DATA] = {"that byte", "the new block"},
};

const char *bad_word_name(const struct fault *fault)
{
    return NAMES[fault->kind].word ? NAMES[fault->kind].word : "that word";
}

const char *partner_name(const struct fault *fault)
{
    return NAMES[fault->kind].partner ? NAMES[fault->kind].partner : "a word near it";
}

/* For a word that is not one of the allocator's. */
static const char *what_it_is(struct word word)
{
    if (word.state == WORD_UNWRITTEN)
        return "was never written";
    return word.state == WORD_LIVE ? "is part of a live payload" : "still holds old payload";
}

static char *describe_write(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    const char *deed = fault->detail == EVENT_STORE  ? "store"
                       : fault->detail == EVENT_COPY ? "copy"
                                                     : "fill";
    char where[48] = "";
    if (fault->other)
        snprintf(where, sizeof where, " to offset %zu", fault->other);
    if (fault->kind == FAULT_WROTE_PAYLOAD)
        return new_string("a %s of %" PRIu64 " bytes%s %s the live payload at %zu", deed,
                          fault->found, where,
                          fault->other ? "runs past that block, into" : "lands in", fault->block);
    return new_string("a %s of %" PRIu64 " bytes%s reaches %s, but the heap has only %" PRIu64
                      " bytes",
                      deed, fault->found, where, finding->word, fault->wanted);
}

static char *describe_size(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    unsigned alignment = finding->layout.alignment;
    uint64_t room = fault->found + finding->layout.overhead - finding->layout.header;
    switch ((enum defect)fault->detail) {
    case DEFECT_NO_HEADER:
        if (fault->wanted || !fault->other)
            return new_string("the header of the block at %zu %s", fault->block,
                              what_it_is(fault->held));
        return new_string(
            "the size of the block at %zu leads to %zu, where the word that should be a header %s",
            fault->other, fault->block, what_it_is(fault->held));
    case DEFECT_TOO_SMALL:
        if (fault->wanted - room >= alignment)
            return new_string("the block at %zu holds %" PRIu64
                              " bytes, but its header says %" PRIu64,
                              fault->block, fault->wanted, fault->found);
        return new_string("the header of the block at %zu holds %" PRIu32 ", read as size %" PRIu64
                          ": too small for %" PRIu64
                          " bytes. The size is likely no multiple of %u, or leaves out the header",
                          fault->block, fault->held.value, fault->found, fault->wanted, alignment);
    case DEFECT_COVERS_LIVE:
        return new_string("the block at %zu says %" PRIu64 ", and so covers the live block at %zu",
                          fault->block, fault->found, fault->other);
    case DEFECT_MISALIGNED:
        return new_string("the size of the block at %zu is %" PRIu64 ", which is no multiple of %u",
                          fault->block, fault->found + finding->layout.overhead, alignment);
    case DEFECT_PAST_END:
        return new_string("the block at %zu says %" PRIu64 ", which runs past the end of the heap",
                          fault->block, fault->found);
    default:
        return new_string("the block at %zu has size 0, but is not at the end of the heap",
                          fault->block);
    }
}

static char *describe_footer(const struct fault *fault)
{
    const char *state = fault->detail ? "used" : "free";
    if (fault->held.state != WORD_STORED)
        return new_string("the header of the %s block at %zu says %" PRIu64
                          ", and its footer does not match: it %s",
                          state, fault->block, fault->wanted, what_it_is(fault->held));
    if (fault->found == fault->wanted)
        return new_string("the header of the block at %zu says %s, and its footer %s", fault->block,
                          state, fault->detail ? "free" : "used");
    return new_string("the header of the %s block at %zu says %" PRIu64 ", and its footer %" PRIu64,
                      state, fault->block, fault->wanted, fault->found);
}

static char *describe_pointer(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    char holder[MAX_NAME + 32];
    if (fault->kind == FAULT_BAD_ROOT)
        snprintf(holder, sizeof holder, "%s", finding->word);
    else
        snprintf(holder, sizeof holder, "a link of the free block at %zu", fault->block);
    if (fault->detail == TARGET_UNSET)
        return new_string("%s %s", holder, what_it_is(fault->held));
    if (fault->detail == TARGET_WILD)
        return new_string("%s points outside the heap", holder);
    if (fault->detail == TARGET_BLOCK)
        return new_string("%s still points at the block at %zu, which is no longer free", holder,
                          fault->other);
    return new_string("%s still points at %" PRIu64
                      ", but that block was merged away: it is inside the %s block at %zu",
                      holder, fault->found, fault->wanted ? "used" : "free", fault->other);
}

static char *describe_neighbour(const struct fault *fault)
{
    if (fault->detail == PREVIOUS_IS_USED)
        return new_string("the block at %zu is %s, but the next header still says that it is %s",
                          fault->block, fault->wanted ? "used" : "free",
                          fault->wanted ? "free" : "used");
    return new_string(
        "the block at %zu is %sof the smallest size, but the next header says otherwise",
        fault->block, fault->wanted ? "" : "not ");
}

static char *describe_end_mark(const struct fault *fault)
{
    if (fault->held.state != WORD_STORED)
        return new_string("the header that should end the heap, the epilogue, %s%s",
                          what_it_is(fault->held),
                          fault->reader == NO_EVENT ? "" : ", and is read later");
    if (fault->found != 0)
        return new_string("the header that should end the heap, the epilogue, says size %" PRIu64,
                          fault->found);
    return new_string("the header that ends the heap, the epilogue, says that it is free");
}

static char *describe_heap_fault(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    switch (fault->kind) {
    case FAULT_CRAMPED:
        return new_string("the free block at %zu is too small for its links: it has %" PRIu64
                          " bytes and needs %" PRIu64,
                          fault->block, fault->found, fault->wanted);
    case FAULT_MARKED_FREE:
        return new_string("the block at %zu is in use, but its header says free", fault->block);
    case FAULT_END_MARK:
        return describe_end_mark(fault);
    case FAULT_FOOTER:
        return describe_footer(fault);
    case FAULT_STILL_USED:
        return new_string("the block at %zu is marked used, but the program does not have it",
                          fault->block);
    case FAULT_NEIGHBOUR_BIT:
        return describe_neighbour(fault);
    case FAULT_BAD_ROOT:
    case FAULT_BAD_LINK:
        return describe_pointer(finding);
    case FAULT_LOOP:
        return new_string("the block at %zu is on the free list twice, so the list loops",
                          fault->other);
    case FAULT_NO_WAY_BACK:
        return new_string("the free block at %zu links to the one at %zu, which does not link back",
                          fault->block, fault->other);
    case FAULT_UNLISTED:
        return new_string("the block at %zu is free, but on no list", fault->block);
    case FAULT_UNMERGED:
        return new_string("the free blocks at %zu and %zu are neighbours, and were not merged",
                          fault->block, fault->other);
    default:
        return describe_size(finding);
    }
}

static char *describe_copy(const struct fault *fault)
{
    const char *deed = fault->detail == EVENT_FILL ? "cleared" : "copied";
    if (fault->kind == FAULT_LOST_DATA && fault->detail == EVENT_STORE)
        return new_string("a store changed byte %" PRIu64
                          " of the data while the block was being resized",
                          fault->found);
    if (fault->kind == FAULT_LOST_DATA)
        return new_string(
            "byte %" PRIu64
            " is wrong although enough was %s: the copy has the wrong source or target",
            fault->found, deed);
    if (fault->held.writer == NO_EVENT)
        return new_string("%" PRIu64 " bytes have to be %s, and no %s was called", fault->wanted,
                          deed, fault->detail == EVENT_FILL ? "memset" : "memcpy or memmove");
    return new_string("the %s covers %" PRIu64 " bytes, but %" PRIu64 " have to be %s",
                      fault->detail == EVENT_FILL ? "memset" : "memcpy", fault->found,
                      fault->wanted, deed);
}

char *describe_fault(const struct finding *finding, const struct subject *subject)
{
    const struct fault *fault = &finding->fault;
    switch (fault->kind) {
    case FAULT_STALE_STATIC:
        return new_string("%s is read, and still has its value from before %s", finding->word,
                          subject->facts.init.name);
    case FAULT_WROTE_PAYLOAD:
    case FAULT_WROTE_OUTSIDE:
        return describe_write(finding);
    case FAULT_BAD_READ:
        if (fault->held.state != WORD_STORED)
            return new_string("it likely goes astray by reading %s, which %s%s", finding->word,
                              what_it_is(fault->held),
                              finding->is_header ? ", although a header belongs there" : "");
        return new_string("it likely goes astray by reading %s, which holds 0x%" PRIx64,
                          finding->word, fault->found);
    case FAULT_LONG_COPY:
        return new_string("a memcpy of %" PRIu64
                          " bytes runs past the new block at %zu, which is for %" PRIu64,
                          fault->found, fault->block, fault->wanted);
    case FAULT_SHORT_COPY:
    case FAULT_LOST_DATA:
        return describe_copy(fault);
    case FAULT_LIBC_POINTER:
        return new_string("the pointer comes from libc's malloc, and not from %s",
                          subject->interface->grows_by);
    case FAULT_REJECTED:
        return new_string("%s rejects the heap", subject->facts.checker.name);
    case FAULT_UNSEEN:
        return new_string("it fails only when optimized, so a variable is likely used before it is "
                          "set, or a return is missing");
    case FAULT_BARE:
        return new_string("it fails, and nothing was seen to be wrong before that");
    default:
        return describe_heap_fault(finding);
    }
}
