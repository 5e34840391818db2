/* The words for the chain and for the suspects; see report_fault.h. */
#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/report/disclosure.h"
#include "launch/support/words.h"
#include "report_fault.h"

static const struct {
    const char *word, *partner, *failing;
} NAMES[FAULT_KINDS] = {
    [FAULT_STALE_STATIC] = {"that variable", NULL, "read it"},
    [FAULT_NO_RETURN] = {.failing = "was the last to run in it, and no return follows"},
    [FAULT_UNSET_LOCAL] = {.failing = "used it"},
    [FAULT_STORES_OVERLAP] = {"that word", "the first of the two", "made the second store"},
    [FAULT_WROTE_PAYLOAD] = {.failing = "wrote into the program's data"},
    [FAULT_WROTE_OUTSIDE] = {.failing = "wrote past the end"},
    [FAULT_ODD_ADDRESS] = {.failing = "used the odd address"},
    [FAULT_JUNK_READ] = {.failing = "read that word"},
    [FAULT_LONG_COPY] = {"that word", "a header", "made that copy"},
    [FAULT_CRAMPED] = {"that header", "its last link", NULL},
    [FAULT_NO_HEADER] = {"that word", "the header before it", NULL},
    [FAULT_TOO_SMALL] = {"that header", "the header before it", NULL},
    [FAULT_MARKED_FREE] = {"that header", NULL, NULL},
    [FAULT_ZERO_SIZE] = {"that header", "the header before it", NULL},
    [FAULT_ODD_SIZE] = {"that header", "the header before it", NULL},
    [FAULT_PAST_END] = {"that header", "the header before it", NULL},
    [FAULT_COVERS_LIVE] = {"that header", "the header before it", NULL},
    [FAULT_END_MARK] = {"that word", "the last block's header", NULL},
    [FAULT_FOOTER] = {"the footer", "the header", NULL},
    [FAULT_STILL_USED] = {"that header", "the word where its footer is", NULL},
    [FAULT_USED_BIT] = {"the next header", "that block's header", NULL},
    [FAULT_SMALLEST_BIT] = {"the next header", "that block's header", NULL},
    [FAULT_BAD_ROOT] = {"that pointer", "the header of the block there", NULL},
    [FAULT_BAD_LINK] = {"that link", NULL, NULL},
    [FAULT_LOOP] = {"that link", "that block's header", NULL},
    [FAULT_NO_WAY_BACK] = {"the link that should lead back", "the first link", NULL},
    [FAULT_UNLISTED] = {"a word of its links", "its header", NULL},
    [FAULT_UNMERGED] = {"the first header", "the second header", NULL},
    [FAULT_BAD_ACCESS] = {.failing = "crashed"},
    [FAULT_RECURSION] = {.failing = "made that call, again and again"},
    [FAULT_ENDLESS] = {.failing = "was still going round when we stopped it"},
    [FAULT_STOPPED] = {.failing = "was running when the run ended"},
    [FAULT_BAD_RESULT] = {.failing = "returned that result"},
    [FAULT_SHORT_COPY] = {.failing = "was given too small a length"},
    [FAULT_LOST_DATA] = {"that byte", "the copy", "spoilt that byte"},
    [FAULT_LIBC_POINTER] = {.failing = "got it from libc"},
};

static struct phrase step_phrase(uint32_t step, const struct subject *subject)
{
    struct phrase phrase;
    if (step > 0)
        snprintf(phrase.text, sizeof phrase.text, "request %" PRIu32, step);
    else
        snprintf(phrase.text, sizeof phrase.text, "%s", subject->facts.init.name);
    return phrase;
}

static void print_value(FILE *out, const struct fault *fault, uint64_t value, bool is_distance)
{
    if (value - fault->heap_start <= fault->heap_size)
        fprintf(out, "a pointer to offset %" PRIu64, value - fault->heap_start);
    else if (value == 0 && !is_distance)
        fputs("NULL", out);
    else
        fprintf(out, value < 1 << 24 ? "%" PRIu64 : "0x%" PRIx64, value);
}

char *describe_chain(const struct finding *finding, const struct subject *subject, size_t most)
{
    struct transcript text;
    FILE *out = transcript_open(&text);
    const char *what = "The address";
    size_t count = (size_t)smaller(finding->word_count, most);
    for (const struct word_story *word = finding->words; word < finding->words + count; word++) {
        bool is_size = word->load.use != USED_AS_POINTER;
        fprintf(out, " %s %s %s, loaded at %s.", what,
                is_size ? "was worked out from" : "came from", word->name,
                line_phrase(word->loader).text);
        if (word->storer) {
            fputs(" That held ", out);
            print_value(out, &finding->fault, word->load.value, is_size);
            fprintf(out, ", stored by %s in %s.", line_phrase(word->storer).text,
                    step_phrase(word->store_step, subject).text);
        } else if (word->is_static && word->load.held.state != WORD_STORED) {
            fputs(" Nothing has set it.", out);
        } else if (word->load.held.state == WORD_UNWRITTEN && word->load.value != 0 &&
                   finding->layout.memory != MEMORY_BREAK) { /* new memory would hold 0 */
            fputs(" We did not see the store that set it, as happens when a function returns a "
                  "struct.",
                  out);
        } else if (word->load.use == USED_AS_FOOTER && word->load.held.state != WORD_STORED) {
            fprintf(out,
                    " That reads it as the footer of the block before, but there is no footer: the "
                    "word %s.",
                    what_it_is(word->load.held));
        } else if (word->load.held.state != WORD_STORED) {
            fprintf(out, " That word %s%s.", what_it_is(word->load.held),
                    word->load.held.state == WORD_UNWRITTEN ? ""
                    : is_size                               ? ", not a size"
                                                            : ", not a link");
        }
        what = word->storer ? "This value" : "Its address";
    }
    return transcript_close(&text);
}

static char *describe_ranked_deed(const struct suspect *suspect, const struct finding *finding,
                                  const struct subject *subject)
{
    const struct fault *fault = &finding->fault;
    const char *word = NAMES[fault->kind].word ? NAMES[fault->kind].word : "that word";
    const char *partner = NAMES[fault->kind].partner;
    const char *failing = NAMES[fault->kind].failing;
    switch (suspect->deed) {
    case DEED_WROTE:
        return new_string("wrote %s", word);
    case DEED_WROTE_EARLIER:
        return new_string("last wrote %s, in %s", word,
                          step_phrase((uint32_t)suspect->number, subject).text);
    case DEED_WROTE_PARTNER:
        if (partner)
            return new_string("wrote %s", partner);
        return new_string("wrote the header of the block at %zu",
                          fault->other.start ? fault->other.start : fault->block.start);
    case DEED_STORED:
        return new_string("last stored %s", finding->words[suspect->number].name);
    case DEED_WROTE_BESIDE:
        return new_string("wrote the word next to that one, at offset %" PRIu64, suspect->number);
    default:
        return new_string(
            "%s", failing && (fault->kind != FAULT_SHORT_COPY || fault->held.writer != NO_EVENT)
                      ? failing
                      : "ended that request");
    }
}

static char *describe_missing_update(const struct suspect *suspect, const struct finding *finding)
{
    const char *pointer = suspect->second_number ? finding->words[suspect->second_number - 1].name
                          : finding->fault.kind == FAULT_BAD_ROOT ? finding->word
                                                                  : "that link";
    if (suspect->deed == DEED_UNLINKED)
        return new_string("this function reads the links of the block at %" PRIu64
                          ", but ends here and leaves %s pointing at it",
                          suspect->number, pointer);
    return new_string("%s the block at %" PRIu64 ", but %s was not updated, and still points there",
                      suspect->deed == DEED_MERGED ? "merged away" : "handed out", suspect->number,
                      pointer);
}

char *describe_suspect(const struct suspect *suspect, const struct finding *finding,
                       const struct subject *subject)
{
    switch (suspect->deed) {
    case DEED_TELLS:
        return new_string("ran in %" PRIu64 " requests of our test runs, and %" PRIu64
                          " of them went wrong",
                          suspect->number, suspect->second_number);
    case DEED_REPAIRS:
        return new_string("with %s, every trace of this run and a short stress pass",
                          may_disclose(DISCLOSE_REPAIR) ? suspect->text : "a small change here");
    case DEED_ADDS:
        return new_string("is a macro on that line which adds an offset");
    case DEED_SET_LENGTH:
        return new_string("set %s, which the length of that copy comes from", suspect->text);
    case DEED_HANDED_OUT:
    case DEED_MERGED:
    case DEED_UNLINKED:
        return describe_missing_update(suspect, finding);
    case DEED_LEFT_USED:
        return new_string("ended that request, in which nothing marked the old block free");
    case DEED_LET_THROUGH:
        return new_string("is the last comparison before that block was made");
    case DEED_SET_LOCAL:
        return new_string(finding->is_made_null ? "set %s, where the NULL came from"
                                                : "set %s, which that address depends on",
                          suspect->text);
    case DEED_SET_SIZE:
        return new_string("set %s, which that header depends on", suspect->text);
    case DEED_LEFT_STATIC:
        return new_string("%s does not %s %s; that belongs about here", subject->facts.init.name,
                          finding->word_count ? "set" : "reset",
                          finding->word_count ? suspect->text : finding->word);
    case DEED_TOOK:
        return new_string("took %" PRIu64 " bytes for the heap, from offset %" PRIu64,
                          suspect->number, suspect->second_number);
    case DEED_TOOK_NOTHING:
        return new_string(
            "%s takes no room for a prologue, so the first block's header is outside the heap",
            subject->facts.init.name);
    case DEED_REJECTED:
        if (finding->fault.failure == FAILURE_CRASH ||
            finding->fault.failure == FAILURE_STACK_OVERFLOW)
            return new_string("is where the checker crashed");
        return new_string(finding->fault.failure == FAILURE_HANG
                              ? "is where the checker was stopped"
                              : "is where the checker rejected it");
    default:
        return describe_ranked_deed(suspect, finding, subject);
    }
}
