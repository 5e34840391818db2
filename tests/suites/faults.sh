# shellcheck shell=sh
# Each mistake in tests/allocators/faulty.c gets its kind, its request and its hint.
. "${root:?}/tests/harness.sh"
TRACE=$root/tests/data/faults.rep

# diagnoses FAULT KIND PASS:REQUEST HINT [OPTION]...
diagnoses() {
    build_faulty "$1"
    wanted_report="$2 $3 [$4]"
    shift 4
    drive 1 --json "$@" "$TRACE"
    is_json
    equal "$(json kind) $(json pass):$(json request) $(json hints)" "$wanted_report"
    matches err '^ERROR \[trace 0, line [0-9]+\]: '
    says err 'Terminated with 1 errors'
    if have addr2line; then matches out '"file": ".*faulty.c", "line": [1-9]'; fi
}
check diagnoses INVERTED_INIT_TEST init first:0 ''
slow check diagnoses GIVES_UP_ON_LARGE null first:9 ''
check diagnoses NO_ROUNDING misaligned first:2 ''
slow check diagnoses PAYLOAD_BEFORE_HEAP outside-heap first:1 ''
check diagnoses STAYS_ON_LIST overlap first:7 ''
check diagnoses REALLOC_WITHOUT_COPY realloc-data first:10 ''
slow check diagnoses REALLOC_FREES_FIRST realloc-data first:10 ''
slow check diagnoses REALLOC_COPIES_TOO_MUCH crash first:11 ''
check diagnoses CALLOC_WITHOUT_CLEAR calloc-not-zeroed calloc:1 ''
slow check diagnoses CALLOC_CLEARS_ONE_ELEMENT calloc-not-zeroed calloc:1 ''
check diagnoses FOOTER_TOO_FAR damaged first:5 ''
check diagnoses FENCE_PAST_BREAK past-break first:1 ''
check diagnoses NO_MERGING checker first:11 '' -D
check diagnoses STALE_STATIC crash again:1 stale-statics
check diagnoses HEAD_NOT_CLEARED crash first:1 needs-zeros
slow check diagnoses FREE_OF_NULL crash first:13 ''
slow check diagnoses UNLINK_OF_LAST crash first:1 ''
slow check diagnoses SEARCH_STANDS_STILL hang first:9 ''
slow check diagnoses PRINTS_FOR_EVER hang first:9 '' -s 1
check diagnoses WRONG_ASSERTION abort first:9 ''
slow check diagnoses EXITS exit first:9 ''
slow check diagnoses CHECKER_CRASHES crash first:0 '' -D
check diagnoses ENDLESS_RECURSION stack-overflow first:9 ''

# How these fail depends on the heap's address, which a sanitizer does not let it choose.
diagnoses_at_64_bits() {
    needs is_64_bit
    needs is_unsanitized
    diagnoses "$@"
}
slow check diagnoses_at_64_bits POINTER_IN_INT crash first:2 cut-pointer
check diagnoses_at_64_bits LINKS_4_APART crash first:6 wide-links
slow check diagnoses_at_64_bits LINKS_STORED_IN_HALF crash first:1 cut-pointer
slow check diagnoses_at_64_bits SMALLEST_BLOCK_16 realloc-data first:10 wide-links

without_32_bits_the_hint_says_what_would_work() {
    needs is_64_bit
    printf '#!/bin/sh\ncase "$*" in *-m32*) exit 1 ;; esac\nexec %s "$@"\n' "$CC" >cc64
    chmod +x cc64
    choose_fault LINKS_4_APART
    build_driver_around "$root/tests/allocators/faulty.c" CC="$PWD/cc64"
    drive 1 "$TRACE"
    tr -s ' \n' '  ' <out >flat
    lacks flat 'bits 32'
    case $CC in
    *aarch64*) says flat 'this machine cannot build 32-bit x86 programs; make room for 8-byte pointers' ;;
    *) matches flat 'install the 32-bit C library|this machine cannot build 32-bit' ;;
    esac
}
slow check without_32_bits_the_hint_says_what_would_work

a_file_that_rejects_32_bits_is_not_the_machines_fault() {
    needs is_64_bit
    needs is_plain_build
    needs can_run_32_bit
    choose_fault LINKS_4_APART
    echo '_Static_assert(sizeof(void *) == 8, "");' | cat "$root/tests/allocators/faulty.c" - >wide.c
    build_driver_around wide.c
    drive 1 "$TRACE"
    tr -s ' \n' '  ' <out >flat
    says flat 'written for -m32, use --bits 32'
}
slow check a_file_that_rejects_32_bits_is_not_the_machines_fault

running_out_with_a_free_heap_gives_both_figures() {
    build_faulty NO_MERGING
    drive 1 --json --max-heap 200K "$root/traces/coalesce.rep"
    equal "$(json kind) $(json hints)" 'out-of-memory [mostly-free]'
    matches err 'the program holds only [0-9.]+ (bytes|KiB) of the heap.s [0-9.]+ KiB'
}
check running_out_with_a_free_heap_gives_both_figures

running_out_with_a_full_heap_gets_no_hint() {
    build_faulty NO_FAULT
    printf 'a 0 5000\na 1 5000\n' >t.rep
    drive 1 --json --max-heap 10010 t.rep
    equal "$(json kind) $(json hints)" 'out-of-memory []'
}
slow check running_out_with_a_full_heap_gets_no_hint

zeroed_memory_is_an_option() {
    build_faulty HEAD_NOT_CLEARED
    drive 0 --zero-heap "$TRACE"
}
check zeroed_memory_is_an_option

damage_names_the_blocks_and_the_bytes() {
    build_faulty FOOTER_TOO_FAR
    drive 1 "$TRACE"
    says out 'ERROR [trace 0, line 5]: mm_free damaged the payload of a live block'
    says out 'request:  f 1 (number 5 of 17)'
    matches out 'found:    18 00 00 00 .* at heap offset 152$'
    says out 'given:    id 1, 8 bytes at heap offsets 128 to 135, allocated at line 2'
    says out 'block:    id 2, 200 bytes at heap offsets 152 to 351, allocated at line 3'
    says out 'noticed:  only at line 10'
}
check damage_names_the_blocks_and_the_bytes

the_debugger_command_catches_the_write() {
    needs can_debug
    build_faulty FOOTER_TOO_FAR
    cp "$TRACE" "it's here.rep"
    # Without a cache there is no watched build, and so no suspect to stop at.
    MALLOCLAB_CACHE=/dev/null TMPDIR=/dev/null drive 1 "it's here.rep"
    sed -n 's/^  debug: *//p' out | sed 's/ --args/ -ex continue -ex backtrace -batch&/' >debug.sh
    exits 0 sh debug.sh
    matches out 'New value = 24'
    matches out 'mm_free .*faulty.c'
}
slow check the_debugger_command_catches_the_write

crashes_and_hangs_name_the_source_line() {
    needs have addr2line
    build_faulty UNLINK_OF_LAST
    drive 1 --brief "$TRACE"
    line=$(grep -n 'the crash of UNLINK_OF_LAST' "$root/tests/allocators/faulty.c" | cut -d : -f 1)
    matches out "^  in: +unlink_block at .*faulty.c:$line\$"
    lacks out 'at .*driver/'
    build_faulty SEARCH_STANDS_STILL
    drive 1 --brief -s 0.5 "$TRACE"
    matches out '^  (in|from): +find at .*faulty.c:[0-9]+$'
}
check crashes_and_hangs_name_the_source_line

other_traces_and_json_survive() {
    build_faulty PRINTS_A_LOT
    drive 0 --json -c "$TRACE"
    is_json
    says err "of the allocator's output left out"
    [ "$(wc -c <err)" -lt 30000 ]
    build_faulty EXITS
    drive 1 -g "$TRACE" "$SHORT"
    says out correct:1
    says out perfidx:0
}
check other_traces_and_json_survive

# shrinks FAULT TRACE [OPTION]...
shrinks() {
    [ "$2" != long.rep ] || sh "$root/scripts/generate" strings 2 5 >long.rep
    build_faulty "$1"
    trace=$2
    shift 2
    drive 1 --json "$@" "$trace"
    kind=$(json kind)
    sed -n 's/^  shrink: *//p' err >shrink.sh
    exits 1 sh -c "${EMULATOR:-} $(cat shrink.sh)"
    drive 1 --json "$@" small.rep
    equal "$(json kind)" "$kind"
    lacks err warning
    [ "$(json ops)" -lt 10 ]
}
check shrinks FOOTER_TOO_FAR long.rep
for fault in STAYS_ON_LIST REALLOC_FREES_FIRST STALE_STATIC CALLOC_WITHOUT_CLEAR; do
    slow check shrinks $fault long.rep
done
slow check shrinks NO_MERGING coalesce.rep --max-heap 200K

shrink_never_overwrites_its_input() {
    build_faulty NO_MERGING
    cp "$TRACE" mine.rep
    cp "$root/mm.h" source.c
    drive 2 --shrink source.c mine.rep
    says err 'which is not a trace'
    cmp source.c "$root/mm.h"
    drive 2 --stop-at 100000 mine.rep
    says err 'past the end'
    drive 2 --shrink ./mine.rep mine.rep
    cmp "$TRACE" mine.rep
}
check shrink_never_overwrites_its_input

is_never_accused() {
    if [ "$1" = NO_FAULT ]; then build_faulty "$1"; else build_driver variant "$1"; fi
    drive 0 -D -c "$TRACE" "$SHORT" short2-bal.rep grow.rep
    drive 0 -c coalesce.rep random.rep sqlite.rep
    drive 0 "$TRACE"
}
check is_never_accused NO_FAULT
slow check is_never_accused segregated
for allocator in implicit explicit tuned first-fit buddy pool canary; do
    slow check is_never_accused $allocator
done
