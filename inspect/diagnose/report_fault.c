#include "report_fault.h"

#include <inttypes.h>

#include "driver/support/support.h"
#include "launch/report/disclosure.h"
#include "launch/support/files.h"

struct phrase line_phrase(const struct statement *statement)
{
    struct phrase phrase = {"a line of another file"};
    if (!may_disclose(DISCLOSE_LINE))
        return (struct phrase){"a statement"};
    if (statement && statement->source->statements->index == 0)
        snprintf(phrase.text, sizeof phrase.text, "line %u", statement->number);
    else if (statement)
        snprintf(phrase.text, sizeof phrase.text, "line %u of %.60s", statement->number,
                 base_name(statement->source->text.path));
    return phrase;
}

const char *what_it_is(struct word word)
{
    if (word.state == WORD_STORED)
        return "holds a pointer, or half of one";
    if (word.state == WORD_UNWRITTEN)
        return "was never written";
    return word.state == WORD_LIVE ? "is the program's data" : "holds the program's data";
}

static const char *state_of(struct tag_view tag)
{
    return tag.is_used ? "used" : "free";
}

static char *describe_access(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    const struct event *access = &fault->access;
    struct phrase line = line_phrase(finding->place);
    struct phrase place = address_phrase(access->address, fault->heap_start, fault->heap_size);
    bool reads = access->kind == EVENT_LOAD || access->kind == EVENT_SOURCE;
    bool is_bulk = access->kind != EVENT_LOAD && access->kind != EVENT_STORE;
    const char *verb = reads ? "reads" : "writes";
    uint64_t size = is_bulk ? access->value : access->size;
    uint64_t offset = access->address - fault->heap_start;
    switch (fault->kind) {
    case FAULT_STORES_OVERLAP:
        return new_string("two stores of %" PRIu64 " bytes overlap: one is at offset %" PRIu64
                          ", and the other at %" PRIu64 ". So the first is spoilt when %s reads it",
                          size, fault->word - fault->heap_start, offset,
                          line_phrase(finding->reader).text);
    case FAULT_WROTE_PAYLOAD:
        return new_string("%s writes %" PRIu64
                          " bytes at %s, into the program's data in the live block at %zu",
                          line.text, size, place.text, fault->block.start);
    case FAULT_WROTE_OUTSIDE:
        return new_string("%s writes %" PRIu64 " bytes at offset %" PRIu64
                          ", but the heap has only %zu bytes",
                          line.text, size, offset, fault->heap_size);
    case FAULT_ODD_ADDRESS:
        return new_string("%s %s a word at offset %" PRIu64 ", which is no multiple of 4",
                          line.text, verb, offset);
    case FAULT_JUNK_READ:
        return new_string("%s reads the word at %s, which %s", line.text, place.text,
                          what_it_is(fault->held));
    default:
        if (access->address == 0 ||
            (is_near_null(access->address) &&
             (finding->word_count > 0 ? finding->words->load.value == 0 : finding->is_made_null)))
            return new_string("%s %s through a pointer that is NULL", line.text, verb);
        return new_string("%s crashes when it %s %" PRIu64 " byte%s at %s", line.text, verb, size,
                          plural(size), place.text);
    }
}

static char *describe_size(const struct fault *fault, const struct layout *layout)
{
    size_t block = fault->block.start;
    uint64_t size = fault->block.header.size;
    const char *problem = "but it is not the end of the heap";
    switch (fault->kind) {
    case FAULT_NO_HEADER:
        if (fault->block.owner || !fault->other.start)
            return new_string("the word where the header for offset %zu belongs %s", block,
                              what_it_is(fault->held));
        return new_string("the block at %zu has size %" PRIu64
                          ", so a header should follow at offset %" PRIu64 ". That word %s",
                          fault->other.start, fault->other.header.size,
                          fault->word - fault->heap_start, what_it_is(fault->held));
    case FAULT_TOO_SMALL:
        return new_string("the header of the block at %zu holds %" PRIu32
                          ", which means size %" PRIu64
                          ". That is too small for the %zu bytes that were asked for%s",
                          block, fault->held.value, size, fault->block.request,
                          size >= fault->block.request ? " and a header" : "");
    case FAULT_COVERS_LIVE:
        return new_string("the block at %zu has size %" PRIu64
                          ", and so covers the live block at %zu",
                          block, size, fault->other.start);
    case FAULT_ODD_SIZE:
        return new_string("the block at %zu has size %" PRIu64
                          ", so the payload after it is at no multiple of %u",
                          block, size, layout->alignment);
    case FAULT_PAST_END:
        return new_string("the block at %zu has size %" PRIu64 ", but the heap has only %zu bytes",
                          block, size, fault->heap_size);
    default:
        if (!fault->block.owner && fault->other.start)
            return new_string("the block at %zu is followed by a header of size 0, %s",
                              fault->other.start, problem);
        return new_string("the header at offset %" PRIu64 " says size 0, %s",
                          fault->word - fault->heap_start, problem);
    }
}

static char *describe_footer(const struct finding *finding)
{
    const struct block_view *block = &finding->fault.block;
    if (block->footer.state != TAG_SET)
        return new_string("the %s block at %zu has size %" PRIu64 ", and its footer %s%s%s%s",
                          state_of(block->header), block->start, block->header.size,
                          what_it_is(finding->fault.held), finding->reader ? ". Later " : "",
                          finding->reader ? line_phrase(finding->reader).text : "",
                          finding->reader ? " reads it" : "");
    return new_string("the header of the block at %zu says %" PRIu64
                      " %s, but its footer says %" PRIu64 " %s",
                      block->start, block->header.size, state_of(block->header), block->footer.size,
                      state_of(block->footer));
}

static char *describe_pointer(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    char holder[MAX_NAME + 32];
    if (fault->kind == FAULT_BAD_ROOT)
        snprintf(holder, sizeof holder, "%s", finding->word);
    else
        snprintf(holder, sizeof holder, "a link of the free block at %zu", fault->block.start);
    if (fault->pointer.kind == TARGET_UNSET)
        return new_string("%s %s", holder, what_it_is(fault->held));
    if (fault->pointer.kind == TARGET_WILD)
        return new_string("%s points outside the heap", holder);
    if (fault->pointer.kind == TARGET_BLOCK)
        return new_string("%s points at the block at %zu, which is in use", holder,
                          fault->other.start);
    return new_string(
        "%s %spoints at offset %" PRIu64 ", %s the %s block at %zu", holder,
        fault->pointer.was_block && fault->held.writer < fault->step.first_event ? "still " : "",
        fault->pointer.offset,
        fault->pointer.was_block ? "but the block there was merged away: it is part of"
                                 : "in the middle of",
        state_of(fault->other.header), fault->other.start);
}

static char *describe_end_mark(const struct fault *fault)
{
    static const char NAME[] = "the word after the last block, where an epilogue would be,";
    struct tag_view mark = fault->other.header;
    if (mark.state != TAG_SET)
        return new_string("%s %s", NAME, what_it_is(fault->held));
    return new_string("%s says %" PRIu64 " %s", NAME, mark.size, state_of(mark));
}

static char *describe_heap_fault(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    size_t block = fault->block.start;
    size_t other = fault->other.start;
    switch (fault->kind) {
    case FAULT_CRAMPED:
        return new_string("the free block at %zu has size %" PRIu64
                          ", which is too small for its links: it needs %" PRIu64,
                          block, fault->block.header.size,
                          fault->needed - finding->layout.overhead);
    case FAULT_MARKED_FREE:
        return new_string("the block at %zu is in use, but its header says free", block);
    case FAULT_END_MARK:
        return describe_end_mark(fault);
    case FAULT_FOOTER:
        return describe_footer(finding);
    case FAULT_STILL_USED:
        return new_string("the block at %zu is marked used, but the program does not have it",
                          block);
    case FAULT_USED_BIT:
        return new_string("the block at %zu is %s, but the next header says that it is %s", block,
                          state_of(fault->block.header),
                          fault->block.header.is_used ? "free" : "used");
    case FAULT_SMALLEST_BIT:
        return new_string("the block at %zu has size %" PRIu64
                          ", and the bit in the next header for a smallest block does not fit that",
                          block, fault->block.header.size);
    case FAULT_BAD_ROOT:
    case FAULT_BAD_LINK:
        return describe_pointer(finding);
    case FAULT_LOOP:
        return new_string("the free list loops: the block at %zu links to the one at %zu, which "
                          "the list has passed",
                          block, other);
    case FAULT_NO_WAY_BACK:
        return new_string("the free block at %zu links to the one at %zu, which does not link back",
                          block, other);
    case FAULT_UNLISTED:
        return new_string("the block at %zu is free, but no list leads to it", block);
    case FAULT_UNMERGED:
        return new_string("the free blocks at %zu and %zu are neighbours, and were not merged",
                          block, other);
    default:
        return describe_size(fault, &finding->layout);
    }
}

static char *describe_copy(const struct finding *finding)
{
    const struct fault *fault = &finding->fault;
    struct phrase line = line_phrase(finding->place);
    const char *done = fault->copy.means == EVENT_FILL ? "cleared" : "copied";
    if (fault->kind == FAULT_LONG_COPY)
        return new_string("%s copies %" PRIu64 " bytes, but the new block is for only %" PRIu64,
                          line.text, fault->copy.done, fault->copy.needed);
    if (fault->copy.means == EVENT_STORE)
        return new_string("%s overwrites byte %" PRIu64 " of the program's data, %s", line.text,
                          fault->copy.wrong_byte,
                          fault->partner > fault->event && fault->partner != NO_EVENT
                              ? "before it is copied"
                              : "which has to be kept");
    if (fault->kind == FAULT_LOST_DATA)
        return new_string("byte %" PRIu64 " is wrong after the %" PRIu64 " bytes that %s has %s",
                          fault->copy.wrong_byte, fault->copy.done, line.text, done);
    if (fault->held.writer == NO_EVENT)
        return new_string("%" PRIu64 " bytes have to be %s, and no %s is called",
                          fault->copy.needed, done,
                          fault->copy.means == EVENT_FILL ? "memset" : "memcpy or memmove");
    return new_string("%" PRIu64 " bytes have to be %s, but %s covers only %" PRIu64,
                      fault->copy.needed, done, line.text, fault->copy.done);
}

static char *describe_result(const struct finding *finding, const struct subject *subject)
{
    const struct fault *fault = &finding->fault;
    struct phrase line = line_phrase(finding->place);
    if (!finding->place || !find_token(finding->place->line, "return"))
        line = (struct phrase){"the function"};
    struct phrase place = address_phrase(fault->step.result, fault->heap_start, fault->heap_size);
    if (fault->failure == FAILURE_INIT)
        return new_string("%s returns the value that means failure", line.text);
    if (!fault->step.result)
        return new_string("%s returns NULL", line.text);
    if (fault->failure == FAILURE_MISALIGNED)
        return new_string("%s returns %s. So %s misaligned: that is no multiple of %u", line.text,
                          place.text,
                          fault->step.at.step == 1 ? "the first block is" : "the block is",
                          subject->allocator.alignment);
    return new_string("%s returns %s, where the block %s", line.text, place.text,
                      fault->failure == FAILURE_OVERLAP ? "overlaps a live one"
                                                        : "does not fit in the heap");
}

static char *describe_rejection(const struct finding *finding, const struct subject *subject)
{
    enum failure_kind kind = finding->fault.failure;
    bool has_crashed = kind == FAILURE_CRASH || kind == FAILURE_STACK_OVERFLOW;
    const char *deed = has_crashed            ? "crashes on"
                       : kind == FAILURE_HANG ? "hangs on"
                                              : "does not accept";
    return new_string(
        "%s %s the heap%s%s", subject->facts.checker.name, deed,
        finding->is_sound ? ", although we find nothing wrong with its blocks" : "",
        finding->is_sound && !has_crashed && kind != FAILURE_HANG
            ? ". Either the checker is mistaken, or it tests a rule that we do not know"
            : "");
}

char *describe_fault(const struct finding *finding, const struct subject *subject)
{
    const struct fault *fault = &finding->fault;
    struct phrase line = line_phrase(finding->place);
    const char *function = finding->place ? finding->place->routine->name->text : "a function";
    switch (fault->kind) {
    case FAULT_STALE_STATIC:
        return new_string("%s reads %s, which still has its value from before %s", line.text,
                          finding->word, subject->facts.init.name);
    case FAULT_NO_RETURN:
        return new_string("%s ends without returning a value", function);
    case FAULT_UNSET_LOCAL:
        return new_string("%s uses the local %s, which has not been given a value", line.text,
                          finding->local);
    case FAULT_LONG_COPY:
    case FAULT_SHORT_COPY:
    case FAULT_LOST_DATA:
        return describe_copy(finding);
    case FAULT_RECURSION:
        return new_string("the call at %s recurses without end", line.text);
    case FAULT_ENDLESS:
        if (finding->place && finding->place->kind == STATEMENT_LOOP)
            return new_string("the loop at %s goes round and round", line.text);
        return new_string("%s runs again and again", line.text);
    case FAULT_STOPPED:
        return new_string(fault->failure == FAILURE_HANG
                              ? "%s has not come back when we stop the run"
                              : "the run ends at %s",
                          line.text);
    case FAULT_BAD_RESULT:
        return describe_result(finding, subject);
    case FAULT_NEVER_REUSED:
        return new_string("memory runs out. In our test runs, freed blocks are never reused: each "
                          "new block lies above all earlier ones");
    case FAULT_OVERSIZED:
        return new_string("memory runs out. In our test runs, large blocks lay more than twice "
                          "their size apart, so they are probably made too large");
    case FAULT_HEAP_FULL:
        return new_string("memory runs out, and no damage to the heap was seen");
    case FAULT_LIBC_POINTER:
        return new_string("the pointer comes from libc's malloc, and not from %s",
                          subject->facts.grows_by);
    case FAULT_REJECTED:
        return describe_rejection(finding, subject);
    case FAULT_UNSEEN:
        return new_string("an unoptimized build shows no cause. That can mean that a variable is "
                          "used before it is set");
    default:
        return is_heap_fault(fault->kind) ? describe_heap_fault(finding) : describe_access(finding);
    }
}
