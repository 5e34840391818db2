# shellcheck shell=sh disable=SC2034
# Every setting of a course, with the value that it has unless its course.sh says otherwise.
# Numbers may be C expressions, but for the alignment.

title=''     # as the driver's first line calls it
caveat=''    # why the index can never be the course's own, if it cannot
priority=50  # files are tried against the courses in this order, lowest first
is_default=0 # for a file that shows no sign of any, and for `make single-file`

# Succeeds for a file of this course. scripts/build/outline.sh has the questions that it can ask.
recognise() { false; }

# The interface. Without a realloc, a resize is a malloc and a free. The first checker that the file
# defines is used.
init=mm_init malloc=mm_malloc free=mm_free realloc=mm_realloc calloc=mm_calloc
checkers='mm_checkheap mm_check'
declares=''       # other functions that the course's headers declare
types=''          # that they define, for the prototypes of those
edited_headers='' # that students change, so that ours may not do
companions=''     # sources beside the file that always belong to it
harness=memlib.c  # and those that never do
cflags=''
has_either_width=0 # files may be written for 32 bits or for 64

# The heap.
memory=MEMORY_BREAK # see driver/subject/course.h
grows_by=mem_sbrk
int_steps=0       # mem_sbrk takes 32 bits
largest_request=0 # traces with a larger one are skipped; 0 for no limit

# The rules. A ramp is the points, the value that earns none, and the value that earns all.
alignment=8
heap_limit=DEFAULT_MAX_HEAP
heap_allowance=0   # a smaller peak or heap counts as this large
is_lenient=1 # what the course's driver cannot see is only a warning
uses_weights=0
util_points=60 util_low=0 util_high=1
steady_points=0 # for the utilization after each request, as a geometric mean
speed_points=40 speed_low=0 speed_high=1
speed_measure=SPEED_VERSUS_LIBC # see driver/subject/course.h
reference_kops=0
checkpoint_points=0 # for utilization under -p and -C; speed has the rest. 0 if there is no checkpoint
checkpoint_util_low=0 checkpoint_util_high=1 checkpoint_speed_low=0 checkpoint_speed_high=1
checkpoint_reference_kops=0
static_limit=0 # bytes of writable static data; 0 for no limit

# The course's driver.
table_form=TABLE_NUMBERED autolab_form=AUTOLAB_DEDUCTIONS # see driver/subject/course.h
index_joiner=+
verbosity=0
traces='' traces_macro='' # the names, or a macro that lists them
unfit_traces=''     # in the handout's list, but not for this driver
trace_folder=traces # in the handout
runs_whole_folder=0 # the list then only serves to recognise the folder
generation=0        # above 0, its list is looked for in any folder, and the highest match wins

# What `make single-file` writes before and after a variant, whose name is $1.
single_file_start() { :; }
single_file_end() { :; }
