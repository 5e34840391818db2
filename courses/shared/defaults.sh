# shellcheck shell=sh disable=SC2034
# Every setting of a course, with the value that it has unless its course.sh says otherwise.
# Numbers may be C expressions, but for the alignment.

title=''     # as the driver's first line calls it
priority=50  # files are tried against the courses in this order, lowest first
is_default=0 # for a file that shows no sign of any, and for `make single-file`

# Succeeds for a file of this course. scripts/build/outline.sh has the questions that it can ask.
recognise() { false; }

# The interface. The first checker that the file defines is used.
init=mm_init malloc=mm_malloc free=mm_free realloc=mm_realloc calloc=mm_calloc
checkers='mm_checkheap'
declares=''  # other functions that the course's header declares
types=''     # that its header defines, for the prototypes of those
cflags=''
int_steps=0 # mem_sbrk takes 32 bits

# The rules. A ramp is the points, the value that earns none, and the value that earns all.
alignment=8
heap_limit=DEFAULT_MAX_HEAP
uses_weights=0
util_points=60 util_low=0 util_high=1
speed_points=40 speed_low=0 speed_high=1
speed_measure=SPEED_VERSUS_LIBC # see driver/subject/course.h
reference_kops=0
static_limit=0 # bytes of writable static data; 0 for no limit

# The course's driver.
index_joiner=+
verbosity=0
traces='' traces_macro='' # the names, or a macro that lists them
runs_whole_folder=0 # the list then only serves to recognise the folder
generation=0        # above 0, its list is looked for in any folder, and the highest match wins

# What `make single-file` writes before and after a variant, whose name is $1.
single_file_start() { :; }
single_file_end() { :; }
