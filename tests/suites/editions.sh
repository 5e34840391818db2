# shellcheck shell=sh
# Files written for each course's interface build and run unchanged.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/tests/allocators

# is_detected EDITION RULES JOINER
is_detected() {
    cp "$SAMPLES/sample$1.c" "my mm2(explicit) \$HOME's.c"
    build_driver_around "my mm2(explicit) \$HOME's.c"
    drive 0 -D "$SHORT" short2-bal.rep
    says out "my mm2(explicit) \$HOME's.c, $1 edition (detected), $2"
    says out "(util) $3 "
    lacks err 'first free block'
    drive 0 -c "$root/traces"
}
check is_detected 2002 'alignment 8, heap limit 20 MiB' +
check is_detected 2013 'alignment 8, heap limit 100 MiB' '&'
check is_detected 2016 'alignment 16, heap limit 100 MiB' +

works_beside_its_own_headers() {
    mkdir handout
    cp "$root"/tests/data/headers2002/*.h handout
    cp "$SAMPLES/sample2002.c" handout/mm.c
    build_driver_around handout/mm.c
    drive 0 -c "$SHORT"
    says out 'Team Name:sample team'
    drive 0 -a -c "$SHORT"
    lacks out Team
}
check works_beside_its_own_headers

parts_may_be_missing() {
    sed '/^team_t/d; /^void \*mm_realloc/,$d' "$SAMPLES/sample2002.c" >bare.c
    build_driver_around bare.c
    drive 0 -D -c "$SHORT"
    says out '2002 edition'
    drive 1 short2-bal.rep
    says out 'mm_realloc is not defined'
}
slow check parts_may_be_missing

# checker_is_understood STATUS DEFINITION
checker_is_understood() {
    { cat "$SAMPLES/sample2002.c" && echo "$2"; } >checked.c
    build_driver_around checked.c
    drive "$1" -D -c "$SHORT"
}
check checker_is_understood 0 'int mm_checkheap(int verbose) { return 0; }'
slow check checker_is_understood 0 'int mm_checkheap(void) { return 1; }'
slow check checker_is_understood 0 'static void mm_checkheap(char *why, int x) { *why = 0; }'
check checker_is_understood 1 'int mm_checkheap(int verbose) { return mem_heapsize() > 500; }'
slow check checker_is_understood 1 'bool mm_checkheap(int line) { return line < 7; }'

the_edition_can_be_chosen() {
    COURSE=2013 build_driver_around "$SAMPLES/sample2016.c"
    drive 0 -c "$SHORT"
    says out '2013 edition (chosen), alignment 8'
    COURSE=2016 build_driver_around "$SAMPLES/sample2002.c"
    drive 1 "$SHORT"
    says out 'a multiple of 16'
    COURSE=2016 build_driver variant explicit
    drive 0 --reference-kops 1000000000 "$SHORT"
    says out '2016 edition (chosen), alignment 16, heap limit 100 MiB'
    says out 'Perf index = 60 (util) + 0 (thru) = 60/100'
}
slow check the_edition_can_be_chosen

memory_outside_the_heap_is_reported() {
    needs have nm
    { cat "$SAMPLES/sample2002.c" && echo 'char table[5000]; char *copy(char *s) { return strdup(s); }'; } >greedy.c
    build_driver_around greedy.c
    drive 0 -V -c "$SHORT"
    matches out '^Static data: 5[0-9]{3} bytes, which the score does not count'
    says out "Use of libc's allocator: calls strdup"
    build_driver_around "$root/variants/tuned/tuned.c"
    drive 0 -V -c "$SHORT"
    matches out '^Static data: [0-9]+ bytes$'
    says out "Use of libc's allocator: none"
}
slow check memory_outside_the_heap_is_reported
