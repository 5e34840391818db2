/* The first-fit assignment, built with MAX_MALLOC_SIZE 1000 and seen only through its print-out. */
#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

#include "classroom/first-fit/my_malloc.h"
#include "expect.h"

static char printed[2048];

static void capture_print_out(void)
{
    int ends[2];
    int original = dup(STDOUT_FILENO);
    EXPECT(pipe(ends) == 0);
    dup2(ends[1], STDOUT_FILENO);
    PrintMyMallocFreeList();
    fflush(stdout);
    dup2(original, STDOUT_FILENO);
    close(original);
    close(ends[1]);
    memset(printed, 0, sizeof printed);
    EXPECT(read(ends[0], printed, sizeof printed - 1) >= 0);
    close(ends[0]);
}

static struct sentence free_sizes(void)
{
    struct sentence words = {""};
    capture_print_out();
    for (char *size = strstr(printed, "size: "); size; size = strstr(size + 1, "size: "))
        add_word(&words, "%zu", strtoul(size + strlen("size: "), NULL, 10));
    return words;
}

static void worked_example(void)
{
    InitMyMalloc();
    EXPECT_TEXT(free_sizes().text, "968");
    char *a = MyMalloc(128);
    EXPECT_TEXT(free_sizes().text, "808");
    char *b = MyMalloc(32);
    EXPECT_TEXT(free_sizes().text, "744");
    MyFree(a);
    EXPECT_TEXT(free_sizes().text, "128 744");
    EXPECT(!MyMalloc(745));
    char *c = MyMalloc(104);
    EXPECT_TEXT(free_sizes().text, "128 608");
    char *d = MyMalloc(8);
    EXPECT_TEXT(free_sizes().text, "88 608");
    EXPECT(b == a + 160 && c == b + 64 && d == a);
    MyFree(c);
    MyFree(d);
    MyFree(b);
    EXPECT_TEXT(free_sizes().text, "968");
}

static void print_out_has_the_assignments_form(void)
{
    InitMyMalloc();
    void *first = MyMalloc(1);
    MyFree(first);
    char wanted[200];
    snprintf(wanted, sizeof wanted,
             "block: 0x%" PRIxPTR "\n\tsize: 968\n\tnext: 0x0\n\tprev: 0x0\n\tbuffer: 0x%" PRIxPTR
             "\n",
             (uintptr_t)first - 32, (uintptr_t)first);
    capture_print_out();
    EXPECT_TEXT(printed, wanted);
}

static void second_pass_hands_out_a_whole_block(void)
{
    InitMyMalloc();
    void *most = MyMalloc(937);
    EXPECT_TEXT(free_sizes().text, "");
    EXPECT(most && !MyMalloc(1));
    MyFree(most);
    EXPECT(MyMalloc(936) == most);
    EXPECT_TEXT(free_sizes().text, "0");
}

static void bad_sizes_and_frees_change_nothing(void)
{
    InitMyMalloc();
    EXPECT(!MyMalloc(0) && !MyMalloc(-1) && !MyMalloc(INT_MIN) && !MyMalloc(INT_MAX) &&
           !MyMalloc(969));
    char *a = MyMalloc(64);
    char *b = MyMalloc(64);
    char *c = MyMalloc(64);
    MyFree(a);
    MyFree(b);
    void *const bad[] = {NULL, a, b, c + 1, c + 8, c - 32, printed};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        MyFree(bad[i]);
    EXPECT_TEXT(free_sizes().text, "160 680");
    InitMyMalloc();
    MyFree(c);
    EXPECT_TEXT(free_sizes().text, "968");
}

int main(void)
{
    RUN(worked_example);
    RUN(print_out_has_the_assignments_form);
    RUN(second_pass_hands_out_a_whole_block);
    RUN(bad_sizes_and_frees_change_nothing);
    return 0;
}
