#include "help.h"

#include <stdio.h>
#include <stdlib.h>

#include "driver/subject/course.h"

static void print_options(void)
{
    fputs(
        "Usage: mdriver [FILE.c]... [OPTION]... [TRACE]...\n"
        "Replays allocation traces, checks the allocator and scores it.\n"
        "With FILE.c it builds and runs that allocator, by the rules of the handout beside it.\n"
        "\n"
        "Traces (without any, the course's, or else the default suite):\n"
        "  -f FILE, FILE        this trace; - is standard input; may be repeated\n"
        "  -t DIR               a known edition's list if DIR holds it, else all traces there\n"
        "  -c FILE              this trace, and check correctness only\n"
        "\n"
        "Output:\n"
        "  -v [LEVEL]           a row for each trace (level 1); 0 is quiet, 2 is -V\n"
        "  -V                   also each step, static data and use of libc's allocator\n"
        "  -l                   a table for libc too\n"
        "  -T                   the table with tabs and more columns\n"
        "  -g                   the correct: and perfidx: lines for graders\n"
        "  -A                   a last line for Autolab\n"
        "  -a                   skip the team\n"
        "  --json               one JSON object; all else goes to standard error\n"
        "  --gradescope FILE    also write the results for Gradescope\n"
        "  --table FILE         also write what -T and -g print, and the mean speeds\n"
        "  --stock              print and exit as the course's own driver does\n"
        "  --explain            where the heap went at each trace's peak, and where the time\n"
        "  --steps              the stores, blocks and lists of each request of a small trace\n"
        "  --plot-data PREFIX   write PREFIX.timeline.tsv and PREFIX.map.tsv for one trace\n"
        "\n"
        "Checking:\n"
        "  -d 0|1|2             addresses only; payloads too (default); or all payloads and\n"
        "                       the file's heap checker after every request\n"
        "  -D                   the same as -d 2\n"
        "  -s SECS              time-out for each trace; 0 for none (default: 120, and about\n"
        "                       2 for a single request)\n"
        "  --time-limit SECS    for the whole run; later traces get a second each\n"
        "  --max-heap SIZE      the heap limit, such as 64M or 4G (default: 1G, or the edition's)\n"
        "  --zero-heap          new heap memory holds zeros, not junk\n"
        "  --strict             fail what a course lets pass: a store past the end of the heap,\n"
        "                       or relying on new memory being zero\n",
        stdout);
}

static void print_further_options(void)
{
    fputs(
        "\n"
        "Scoring:\n"
        "  --speed counted      count the allocator's work, where measured reads the CPU's clock\n"
        "  -p, -C               the rules for the course's checkpoint; -O is taken and ignored\n"
        "  --handout DIR        the course's headers, helpers, rules and traces are there\n"
        "  --course NAME        that course's usual rules, in place of the handout's\n"
        "  --bits 32|64         the word size, in place of the one in the handout's Makefile\n"
        "  --reference-kops N   the speed that some courses measure against\n"
        "\n"
        "Debugging:\n"
        "  --shrink OUT         cut one failing trace to a minimal one, written to OUT\n"
        "  --brief              report a failure as it is found, with no reruns\n"
        "  --no-fork            stay in one process, for valgrind; no time-out; gdb needs no flag\n"
        "  --stop-at [PASS:]N   --no-fork, and call mdriver_stop before request N\n"
        "  -h, --help           this text\n"
        "  --version\n",
        stdout);
}

void print_help(void)
{
    print_options();
    print_further_options();
    fputs(
        "\n"
        "Options are also read from MDRIVER_OPTIONS, before those on the command line.\n"
        "Exit status: 0 all valid, 1 the allocator failed or does not build, 2 bad usage or a bad "
        "trace.\n"
        "\n"
        "Examples:\n"
        "  mdriver mm.c -v                       build and score your allocator\n"
        "  mdriver -v                            score the default suite\n"
        "  mdriver -V -f traces/short1-bal.rep   one small trace\n"
        "  mdriver -v -t ~/course/traces         a course's folder\n"
        "  mdriver -D -c traces/tree.rep         run mm_checkheap after every request\n"
        "  mdriver --explain traces/phases.rep   why is the utilization low?\n"
        "  mdriver --shrink small.rep -f traces/random.rep\n",
        stdout);
    char *names = course_names();
    printf("\nCourses: %s.\n", names);
    free(names);
}
