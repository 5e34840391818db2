#include "report_exam.h"

#include "inspect/diagnose/report_picture.h"
#include "launch/report/style.h"

static const char *const MARKS[] = {"", "caught", "missed", "crashed", "hung"};

static const struct {
    const char *key, *name, *test;
} DAMAGE_WORDS[DAMAGE_KINDS] = {
    [DAMAGE_FOOTER] = {"footer", "a footer that differs from its header",
                       "Compare the two tags of each block that has both."},
    [DAMAGE_SIZE] = {"size", "a wrong size in a header",
                     "Before you step to the next block, test that this one ends inside the heap, "
                     "and agrees with its footer if it has one."},
    [DAMAGE_PREVIOUS_FLAG] = {"previous-flag", "a wrong flag for the block before",
                              "As you walk the heap, remember whether the last block was used, and "
                              "compare the flag with that."},
    [DAMAGE_NEIGHBOURS] = {"free-neighbours", "two free neighbours",
                           "As you walk the heap, test that no free block follows a free one."},
    [DAMAGE_UNLISTED] =
        {"unlisted", "a free block on no list",
         "Count the free blocks in the heap and the blocks on the lists, and compare the counts."},
    [DAMAGE_WRONG_LIST] = {"wrong-list", "a free block on the wrong list",
                           "Test that the size of each listed block belongs to its list."},
    [DAMAGE_USED_ON_LIST] = {"used-on-list", "a used block on a list",
                             "Test that each listed block is marked free."},
    [DAMAGE_WILD_LINK] = {"wild-link", "a link out of the heap",
                          "Test that a link points into the heap before you follow it."},
    [DAMAGE_BACK_LINK] = {"back-link", "a wrong back link",
                          "Test that the next block on a list links back to this one."},
    [DAMAGE_LOOP] =
        {"loop", "a loop in a list",
         "Count the steps along a list, and stop once there are more than there are free blocks."},
    [DAMAGE_END_MARK] =
        {"end-mark", "a lost end mark",
         "Test that the walk ends at the last word of the heap, in a header that says 0 and used."},
};

static void report_first_miss(FILE *out, const struct exam *exam)
{
    fprintf(out, "\nThe first that it did not catch, %s:\n", DAMAGE_WORDS[exam->shown].name);
    report_layout(out, &exam->layout);
    report_picture(out, "sound:", &exam->before, &exam->trace, SIZE_MAX);
    report_picture(out, "damaged:", &exam->after, &exam->trace, exam->block);
    print_entry(out, "to do:", "%s", DAMAGE_WORDS[exam->shown].test);
}

void report_exam(FILE *out, const struct exam *exam, const char *checker_name)
{
    if (exam->obstacle) {
        fputs("\nThe heap checker was not tested.\n", out);
        print_entry(out, "why:", "%s", exam->obstacle);
        return;
    }
    fprintf(out, "\nWe damaged one thing at a time in a small heap, and called %s:\n",
            checker_name);
    for (enum damage_kind kind = 0; kind < DAMAGE_KINDS; kind++) {
        enum mark mark = exam->marks[kind];
        if (mark == MARK_NOT_TRIED)
            continue;
        set_colour(out, mark == MARK_CAUGHT ? COLOUR_GREEN : COLOUR_RED);
        print_label(out, MARKS[mark]);
        set_colour(out, COLOUR_PLAIN);
        fprintf(out, "%s\n", DAMAGE_WORDS[kind].name);
    }
    if (exam->caught < exam->tried)
        report_first_miss(out, exam);
    fprintf(out, "\n%s caught %u of %u kinds of damage.\n", checker_name, exam->caught,
            exam->tried);
    if (exam->tried < DAMAGE_KINDS)
        fputs("The other kinds were not tried: we did not see that they apply to this design.\n",
              out);
}

void report_exam_as_json(struct json *json, const struct exam *exam)
{
    json_open(json, "checker", '[');
    for (enum damage_kind kind = 0; kind < DAMAGE_KINDS; kind++) {
        if (exam->marks[kind] == MARK_NOT_TRIED)
            continue;
        json->indent = 4;
        json_open(json, NULL, '{');
        json_text(json, "damage", DAMAGE_WORDS[kind].key);
        json_text(json, "result", MARKS[exam->marks[kind]]);
        json_close(json, '}');
        json->indent = 2;
    }
    json_close(json, ']');
    if (exam->obstacle)
        json_text(json, "checker_note", exam->obstacle);
}
