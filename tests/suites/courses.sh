# shellcheck shell=sh
# The courses with other interfaces, and what the courses' drivers let pass.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/tests/allocators

setup() {
    cp "$SAMPLES"/courses/* .
    printf '%s\n' 'a 0 100' 'a 1 5000' 'f 1' 'a 2 16' 'r 0 200' 'f 0' 'f 2' >t.rep
}

# runs COURSE OPENING HEAP_SIZE
runs() {
    build_driver_around "$SAMPLES/courses/$1.c"
    drive 0 -D --json t.rep
    says err "/$1.c, $2"
    says err "the index is not the course's"
    equal "$(json course) $(json peak_payload) $(json heap_size)" "$1 5100 $3"
    drive 0 -c tree.rep
}
# The blocks take 144, 8208, 32 and 272 bytes. Stanford charges up to the last payload's end.
check runs stanford 'Stanford CS107 (detected), alignment 8' 8600
check runs utexas 'UT Austin CS429 (detected), alignment 16' 8656
check runs mit 'MIT 6.172 (detected), alignment 8, heap limit 50 MiB' 8656
slow check runs nyu 'NYU edition (detected), alignment 16, heap limit 200 MiB' 8656
slow check runs snu 'SNU edition (detected), alignment 8, heap limit 64 MiB' 8656

stony_brook_has_a_small_heap_and_scrambled_headers() {
    build_driver_around "$SAMPLES/courses/stonybrook.c"
    drive 0 --json t.rep
    equal "$(json course) $(json alignment) $(json heap_size)" 'stonybrook 16 6144'
    printf '%s\n' 'a 0 20000' 'a 1 0' 'f 1' 'r 2 8' >odd.rep
    drive 0 --json odd.rep
    equal "$(json left_out)" 1
    drive 0 --json --max-heap 1M odd.rep
    lacks out left_out
    sed 's/= size_of(block) ^ sf_magic();/= size_of(block);/' stonybrook.c >plain.c
    build_driver_around plain.c
    printf '%s\n' 'a 0 8' 'a 1 8' 'f 0' 'a 2 500' >reuse.rep
    drive 1 --json reuse.rep
    equal "$(json pass)" again
    says err 'magic number'
}
check stony_brook_has_a_small_heap_and_scrambled_headers

stony_brook_gets_reports_and_stress() {
    needs have addr2line
    sed 's/^            before->next = block->next;//' stonybrook.c >kept.c
    build_driver_around kept.c
    printf '%s\n' 'a 0 40' 'a 1 40' 'a 2 40' 'f 0' 'f 2' 'a 3 40' 'a 4 40' 'a 5 40' >kept.rep
    drive 1 kept.rep
    matches out '^  [0-9]\. kept.c:[0-9]+ in sf_malloc'
    lacks out 'points outside the heap'
    drive 1 --stress --effort 0
    lacks out 'free\(NULL\)'
}
slow check stony_brook_gets_reports_and_stress

# sf_sbrk_grows DECLARATIONS TEST: in the term whose header has those. first and second are its results.
sf_sbrk_grows() {
    printf '#include <stddef.h>\n%s\n' "$1" >sfmm.h
    printf '%s\n' '#include "sfmm.h"' 'void sf_free(void *block) {}' 'void *sf_malloc(size_t size) {' \
        'char *start = sf_sbrk(0), *first = sf_sbrk(100), *second = sf_sbrk(100);' "return $2 ? (void *)(((size_t)first + 15) & ~15) : 0; }" >old.c
    build_driver_around old.c
    echo 'a 0 8' >one.rep
    drive 0 -c one.rep
}
slow check sf_sbrk_grows 'void sf_mem_init(size_t most); void *sf_sbrk(size_t bytes);' 'first == start && second == first + 100'
slow check sf_sbrk_grows 'void *sf_sbrk();' 'first == start + 4096 && (size_t)start % 16 == 8'
slow check sf_sbrk_grows 'void *sf_sbrk(size_t bytes);' 'first == start && second == first + 4096'
slow check sf_sbrk_grows 'void *sf_sbrk(), *get_heap_start();' 'first == start + 4096 && get_heap_start() == start'

a_read_before_the_heap_is_a_warning() {
    sed '/^int mm_init/{n;s/{/{ (void)((volatile int *)mem_heap_lo())[-1];/;}' "$SAMPLES/sample2002.c" >early.c
    build_driver_around early.c
    drive 0 t.rep t.rep
    equal "$(grep -c '^Warning: the allocator reads 4 bytes before the start of the heap' out)" 1
    drive 1 --strict --brief t.rep
    sed 's/(void)((volatile int \*)mem_heap_lo())\[-1\]/((volatile int *)mem_heap_lo())[-1] = 1/' early.c >writes.c
    build_driver_around writes.c
    drive 1 --brief t.rep
}
check a_read_before_the_heap_is_a_warning

small_heaps_are_not_charged_at_mit() {
    build_driver_around "$SAMPLES/courses/mit.c"
    drive 0 --json -c t.rep
    equal "$(json util)" 1.000000
}
check small_heaps_are_not_charged_at_mit

pages_are_charged_at_their_peak() {
    needs [ "$(getconf PAGESIZE)" = 4096 ]
    build_driver_around "$SAMPLES/courses/utah.c"
    drive 0 --json t.rep
    equal "$(json course) $(json heap_size)" 'utah 12288'
    printf 'a 0 4080\nf 0\n' >page.rep
    drive 0 page.rep
    matches out '^Perf index = 30 \(util\) \+ 30 \(util_i\) \+ [0-9]+ \(thru\)'
    drive 0 --max-heap 100M -c coalesce.rep
}

pages_that_are_gone_stay_gone() {
    needs [ "$(getconf PAGESIZE)" = 4096 ]
    sed 's/^    mem_unmap(block, .*/&\n    *block = 1;/' utah.c >late.c
    sed 's/^    mem_unmap(block, .*/    mem_unmap(block, 100);/' utah.c >odd.c
    printf 'a 0 8\na 1 8\nf 0\n' >two.rep
    sed 's/^    mem_unmap(block, .*/&\n    mem_unmap(block + 2 * 4096, 4096);/' utah.c >early.c
    for mistake in early:unmapped late:crash odd:abort; do
        build_driver_around ${mistake%:*}.c
        drive 1 --json --brief two.rep
        equal "$(json kind)" ${mistake#*:}
    done
}
check pages_are_charged_at_their_peak
slow check pages_that_are_gone_stay_gone

pieces_need_not_be_adjacent() {
    sed 's/^    return csbrk.*/    static char *end; char *got = csbrk((intptr_t)size); if (!end) end = got; end += size; return (void *)(end - size);/' utexas.c >joined.c
    build_driver_around joined.c
    drive 1 --brief -c tree.rep
    build_driver_around "$SAMPLES/courses/utexas.c"
    printf '2\n3\na 0 8\na 1 70000\nf 0\n' >large.rep
    drive 2 -c large.rep
    says err 'line 4 asks for 68.4 KiB'
    lacks err warning
}
slow check pieces_need_not_be_adjacent

the_checker_beside_it_is_used() {
    mkdir ut
    cp utexas.c classes.h ut
    echo 'int check_heap(void) { static int calls; return ++calls > 3; }' >ut/check_heap.c
    build_driver_around ut/utexas.c
    drive 1 --brief -D -c t.rep
    says out 'left a heap that check_heap rejects'
}
check the_checker_beside_it_is_used

a_script_may_free_what_it_never_allocated() {
    build_driver_around "$SAMPLES/courses/stanford.c"
    printf 'a 1 8\nf 3\n' | tee free.rep >free.script
    drive 0 -c free.script
    drive 2 -c free.rep
}
check a_script_may_free_what_it_never_allocated

# variation SED_SCRIPT: builds the 2002 sample with that edit.
variation() {
    sed "$1" "$SAMPLES/sample2002.c" >edited.c
    build_driver_around edited.c
}

mem_init_resets_the_heap() {
    variation 's/^    die = qsort.*/    mem_sbrk(64); mem_deinit(); mem_init(); if (*(char *)mem_heap_lo()) return -1;/'
    drive 0 --strict --json t.rep "$SHORT"
    equal "$(grep -c 'calls mem_init' err) $(json heap_size)" '1 8608'
}
check mem_init_resets_the_heap

# is_forgiven SED_SCRIPT WARNING KIND
is_forgiven() {
    variation "$1"
    drive 0 t.rep "$SHORT"
    equal "$(grep -c "^Warning: the allocator $2" out)" 1
    for strictness in --strict --course=lab; do
        drive 1 --json --brief $strictness t.rep
        equal "$(json kind)" "$3"
    done
}
check is_forgiven 's/^    CLASS_OF(payload + ALIGNMENT) = rank;/&\n    payload[1 << rank] = 1;/' 'wrote to offset 128 of a heap of 128' past-break
slow check is_forgiven 's/^    die = qsort.*/    if (*(char *)mem_sbrk(8)) return -1;/' 'reads heap memory that it never wrote' init

what_the_course_would_catch_is_not_forgiven() {
    variation 's/^    die = qsort.*/    if ((*(char *)mem_sbrk(8))++) return -1;/'
    drive 1 --brief -c t.rep
}
slow check what_the_course_would_catch_is_not_forgiven

the_team_may_have_any_layout() {
    mkdir ucla
    echo 'typedef struct { char *name; char id[16]; char *more[3]; } team_t;' >ucla/mm.h
    sed 's/^team_t team = .*/team_t team = {"a name", "123456789012345"};/' "$SAMPLES/sample2002.c" >ucla/mm.c
    build_driver_around ucla/mm.c
    drive 0 -c t.rep
    lacks out 'Member|filled in'
}
slow check the_team_may_have_any_layout

# is_taken SED_SCRIPT
is_taken() {
    variation "$1"
    drive 0 -c t.rep
}
check is_taken 's/size_t size)$/uint32_t size)/; s/^    die = qsort.*/    mm_free(mm_malloc(8));/'
slow check is_taken 's/^    die = qsort.*/    extern int verbose; if (verbose) return -1;/'
check is_taken '/^typedef enum { false/d; s/^    die = qsort.*/    bool ready = true; if (!ready) return -1;/'
slow check is_taken 's/^    die = qsort.*/    if (die) return;/; s/^    LINK(payload) = trace.*/&\n    if (die) return 1;/'

# checks STATUS DEFINITION
checks() {
    variation "\$a\\
$2"
    drive "$1" --brief -D -c t.rep
    lacks out 'has no mm_checkheap'
}
slow check checks 0 'int mm_check(void) { return 1; }'
slow check checks 1 'int mm_check(void) { return mem_heapsize() < 500; }'
slow check checks 1 'static int mm_check() { return mem_heapsize() < 500; }'
check checks 1 'static void mm_check(int); void mm_check(int line) { if (mem_heapsize() > 500) __builtin_trap(); }'

a_missing_checker_is_mentioned() {
    build_driver_around "$SAMPLES/sample2002.c"
    drive 0 -D -c t.rep
    says out 'has no mm_checkheap or mm_check'
}
check a_missing_checker_is_mentioned

the_starter_keeps_its_rules() {
    sed '/^\/\* So far there is one rule/,$d' "$root/variants/starter.c" >unchecked.c
    build_driver file unchecked.c
    drive 0 --json -c t.rep
    equal "$(json course)" lab
    says err 'as the file declares'
}
check the_starter_keeps_its_rules

# Makes the lab with a course "my-school", whose course.sh is standard input.
add_course_script() {
    copy_lab lab
    mkdir lab/courses/my-school
    cp -R lab/courses/2002/include lab/courses/my-school
    cat >lab/courses/my-school/course.sh
    own_libraries lab
    exits 0 lab_make -C lab VARIANT=implicit
    mv err said
    cp "$root/tests/allocators/sample2002.c" mm.c
}

a_course_script_is_converted() {
    needs is_native
    add_course_script <<'END'
. "${root:?}/courses/2002/course.sh"
title='My "school"' priority=10 is_default=0
recognise() { defines mm_init && { mentions school_t || includes school.h; } && ! defines_variable other; }
heap_limit=$((3 << 20)) util_points=70 speed_points='100 - 70'
cflags="$cflags -DFROM_COURSE=int"
traces='short1-bal.rep
    short2-bal.rep'
END
    lacks said Note
    exits 0 lab/mdriver mm.c -c "$SHORT"
    says out '2002 edition (detected)'
    echo 'typedef FROM_COURSE school_t;' >>mm.c
    exits 0 lab/mdriver mm.c -t lab/traces
    says out 'My "school" (detected), alignment 8, heap limit 3 MiB'
    says out '70 points for utilization, 30 for 0-600 Kops'
    says out "'s 2 traces in"
    { cat "$root/tests/allocators/sample2002.c" && echo 'typedef int school_t; int other;'; } >mm.c
    exits 0 lab/mdriver mm.c -c "$SHORT"
    says out '2002 edition (detected)'
}
slow check a_course_script_is_converted

a_script_that_runs_programs_needs_the_option() {
    needs is_native
    add_course_script <<'END'
title=School init=s_init malloc=s_malloc free=s_free realloc='' calloc=''
recognise() { echo "$outlined" | grep -q s_init; }
END
    says said '--course my-school'
    printf '%s\n' '#include "memlib.h"' 'int s_init(void) { return 0; }' 'void s_free(void *block) { (void)block; }' \
        'void *s_malloc(size_t size) { return mem_sbrk((size + 7) / 8 * 8); }' >mm.c
    exits 0 lab/mdriver mm.c --course my-school -c "$SHORT"
    says out 'mm.c, School (chosen)'
}
slow check a_script_that_runs_programs_needs_the_option

a_course_may_use_the_headers_old_names() {
    needs is_native
    copy_lab lab
    cp -R lab/courses/utah lab/courses/old
    for file in course.c adapter.c; do
        sed 's/_utah/_old/; s/"Utah CS4400"/"Old"/; s/priority = 30/priority = 1/
            s|"launch/course/|"driver/subject/|; s|"launch/|"driver/|' lab/courses/utah/$file >lab/courses/old/$file
    done
    own_libraries lab
    lab_make -C lab VARIANT=implicit
    exits 0 lab/mdriver "$root/tests/allocators/courses/utah.c" -c "$SHORT"
    says out 'Old (detected)'
}
slow check a_course_may_use_the_headers_old_names
