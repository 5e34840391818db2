#include "help.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "launch/course/course.h"

enum { WIDTH = 79 };

static const char USAGE[] =
    "Usage: mdriver [FILE.c]... [OPTION]... [TRACE]...\n"
    "Replays allocation traces, checks the allocator and scores it. With FILE.c, it\n"
    "builds and runs that allocator, by the rules of the handout beside it.\n"
    "\n";

void print_short_help(void)
{
    fputs(USAGE, stdout);
    fputs("  -v             show a row for each trace; -V shows still more\n"
          "  -f FILE        run only this trace; -c FILE checks it and does not time it\n"
          "  -t DIR         run the traces in this folder\n"
          "  -l             show libc's malloc too\n"
          "  -D             call your heap checker after every request\n"
          "  --stress       search for a bug that your traces miss\n"
          "  --test-checker see which damage your heap checker catches\n"
          "  --explain      say where the points are lost, and what to change next\n"
          "  --steps        show the heap after each request of a short trace\n"
          "  --html FILE    write a web page on which you can step through the heap\n"
          "  --shrink OUT   cut a failing trace down to a few requests\n"
          "  --bits 32|64   the word size, if your Makefile does not say\n"
          "  --help         all options, also those for grading\n"
          "\n"
          "Examples:\n"
          "  mdriver mm.c -v                         score your allocator\n"
          "  mdriver mm.c --explain                  get advice\n"
          "  mdriver mm.c -V -f short1-bal.rep       run one small trace\n"
          "  mdriver mm.c --steps -c short1-bal.rep  watch each store\n",
          stdout);
}

static const char OPTIONS[] =
    "Traces (without any, the course's, or else the default suite):\n"
    "  -f FILE, FILE       this trace; - is standard input; may be repeated\n"
    "  -t DIR              a course's list if DIR holds it, else all traces there\n"
    "  -c FILE             this trace, and check correctness only\n"
    "\n"
    "Output:\n"
    "  -v [LEVEL]          a row for each trace (level 1); 0 is quiet, 2 is -V\n"
    "  -V                  also each step, static data and use of libc's allocator\n"
    "  -l                  a table for libc too\n"
    "  -T                  the table with tabs and more columns\n"
    "  -g                  the correct: and perfidx: lines for graders\n"
    "  -A                  a last line for Autolab\n"
    "  -a                  skip the team\n"
    "  --json              one JSON object; all else goes to standard error\n"
    "  --gradescope FILE   also write the results for Gradescope\n"
    "  --table FILE        also write -T, -g, the mean speeds and the static data\n"
    "  --opening           with --table: add the first lines of the run, as rows\n"
    "  --stock             print and exit as the course's own driver does\n"
    "  --explain           where the heap and the time go, and what to change next\n"
    "  --steps             the stores, blocks and lists of each request of a trace\n"
    "  --html FILE         also write a web page that shows the heap, step by step\n"
    "  --plot-data PREFIX  write PREFIX.timeline.tsv and PREFIX.map.tsv for a trace\n"
    "\n"
    "Checking:\n"
    "  -d 0|1|2            addresses only; payloads too (default); or all payloads\n"
    "                      and the file's heap checker after every request\n"
    "  -D                  the same as -d 2\n"
    "  -s SECS             time-out for each trace; 0 for none (default: 120, and\n"
    "                      about 2 for a single request)\n"
    "  --time-limit SECS   for the whole run; later traces get a second each\n"
    "  --max-heap SIZE     the heap limit, such as 64M (default: the course's)\n"
    "  --zero-heap         new heap memory holds zeros, not junk\n"
    "  --strict            fail what a course lets pass: a store past the end of the\n"
    "                      heap, relying on new memory being zero, or the limits of\n"
    "                      an allocator that was written for no driver\n"
    "  --malloc NAME       in such an allocator, the function to call as malloc\n"
    "  --free NAME, --init NAME   its free, and its set-up function\n"
    "  --giant             run the course's giant traces in place of the others\n"
    "  --sparse            check every trace on the heap for giant ones; needs clang\n"
    "\n"
    "Testing (no traces are run unless you name some):\n"
    "  --stress            make up traces until one fails, for about 5 seconds\n"
    "  --effort N          the same, N times as long; 0 is a short one\n"
    "  --seed N            the same, with other traces\n"
    "  --test-checker      damage a heap in many ways, and call the file's checker\n"
    "\n"
    "Scoring:\n"
    "  --speed counted     count the allocator's work; measured reads the clock\n"
    "  --turns FILE        drivers with the same FILE take turns at the clock\n"
    "  -p, -C              the rules for the course's checkpoint; -O is ignored\n"
    "  --handout DIR       the course's headers, helpers, rules and traces are there\n"
    "  --course NAME       that course's usual rules, in place of the handout's\n"
    "  --bits 32|64        the word size, in place of the one in the Makefile\n"
    "  --reference-kops N  the speed that some courses measure against\n"
    "  --hidden DIR        these traces count too, but only their number is shown\n"
    "  --hidden-report FILE  write all about them there, for the instructor\n"
    "  --hints LEVEL       what a report gives away: nothing, what, line or repair\n"
    "\n"
    "Debugging:\n"
    "  --shrink OUT        cut one failing trace to a minimal one, written to OUT\n"
    "  --brief             report a failure as it is found, with no reruns\n"
    "  --no-fork           one process and no time-out, for valgrind\n"
    "  --stop-at [PASS:]N  --no-fork, and call mdriver_stop before request N\n"
    "  -h, --help          the main options, or this text\n"
    "  --version\n"
    "\n"
    "Options are also read from MDRIVER_OPTIONS, before those on the command line.\n"
    "Exit status: 0 all valid, 1 the allocator failed or does not build, 2 bad usage\n"
    "or a bad trace.\n";

void print_help(void)
{
    fputs(USAGE, stdout);
    fputs(OPTIONS, stdout);
    char *names = course_names();
    fputs("\nCourses:", stdout);
    size_t column = strlen("Courses:");
    for (char *rest = names, *name = NULL; (name = strsep(&rest, " "));) {
        column += 1 + strlen(name);
        printf(column < WIDTH ? " %s" : "\n%s", name);
        column = column < WIDTH ? column : strlen(name);
    }
    puts(".");
    free(names);
}
