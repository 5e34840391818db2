# shellcheck shell=sh
# --stress finds what the traces miss, keeps the corners apart, and blames nothing that is sound.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/bench/diagnosis/allocators
STARTER=$root/variants/starter.c

# plant FILE PATTERN REPLACEMENT: builds mm.c with the last match replaced, and sets $line.
plant() {
    line=$(grep -n -- "$2" "$1" | tail -n 1 | cut -d : -f 1)
    [ -n "$line" ] || fail "$1 has no $2"
    sed "${line}s@$2@$3@" "$1" >mm.c
    build_driver_around mm.c
}

cases() {
    sed -n 's/.*"case": "\([^"]*\)".*/\1/p' out | tr '\n' ' '
}

plant_in_realloc() {
    plant "$STARTER" 'size < old_size ? size : old_size' 'size < old_size ? size \& ~(size_t)3 : old_size'
}

a_finding_can_be_repeated() {
    plant_in_realloc
    drive 0 -c "$SHORT"
    drive 1 --effort 0.05 --json
    is_json
    equal "$(cases)" 'ordinary '
    equal "$(json kind)" realloc-data
    ! have addr2line || matches out "\"file\": \"mm.c\", \"line\": $line,"
    trace=$(json trace) command=$(json command)
    equal "$(grep -c '^[a-z]' "$trace")" 2
    says err "repeat:   $command"
    # shellcheck disable=SC2086 # a command line
    exits 1 launch $command --brief
    build_driver_around "$STARTER"
    drive 0 -c "$trace"
}
check a_finding_can_be_repeated

# No random size would be this one.
the_files_own_constants_are_tried() {
    plant "$STARTER" 'char \*block = mem_sbrk' 'block_size -= size == 7717 ? ALIGNMENT : 0; &'
    drive 1 --effort 0.5 --brief --json
    equal "$(cases)" 'ordinary '
    matches "$(json trace)" '^[ar] [0-9]+ 7717$'
}
slow check the_files_own_constants_are_tried

# finds_in SAMPLE PATTERN REPLACEMENT
finds_in() {
    plant "$SAMPLES/$1.c" "$2" "$3"
    drive 1 --effort 0.3 --brief --json
    equal "$(json case)" ordinary
}
slow check finds_in classes_macros 'whole >= new_size' 'whole + 8 >= new_size'
slow check finds_in implicit_macros 'rover > bp && rover < NEXT_BLOCK(bp)' 'rover > bp + 16 \&\& rover < NEXT_BLOCK(bp)'

a_second_mistake_is_found_behind_a_broken_realloc() {
    sed 's/if (moved && payload)/if (0)/' "$STARTER" >first.c
    plant first.c 'memset(payload, 0, count \* size)' 'memset(payload, 0, count * size - (count == 5))'
    drive 1 --effort 0.2 --brief --json
    equal "$(sed -n 's/.*"corner": false.*"kind": "\([^"]*\)".*/\1/p' out | tr '\n' ' ')" 'realloc-data calloc-not-zeroed '
}
slow check a_second_mistake_is_found_behind_a_broken_realloc

# fails_in_corner CASES PATTERN REPLACEMENT
fails_in_corner() {
    plant "$STARTER" "$2" "$3"
    drive 1 --effort 0.02 --brief --json --table table
    equal "$(cases)" "$1 "
    equal "$(grep ^Stress table | cut -f 2)" 0
    drive 1 --brief -c "$(json trace)"
}
check fails_in_corner refusal 'if (block == (void \*)-1)' 'if (block == (void *)-1 \&\& size > 1 << 30)'
slow check fails_in_corner free-null '(void)payload;' 'if (*header_of(payload) == 1) puts("");'
slow check fails_in_corner size-0 'if (size == 0 || size >' '*(volatile char *)(size ? (size_t)\&size : 0) += 0; if (size >'
slow check fails_in_corner realloc-null 'if (moved && payload)' 'if (moved)'
slow check fails_in_corner realloc-0 'if (size == 0) {' 'if (size == 0) { *header_of(payload) = 0; *(volatile char *)size = 0;'
slow check fails_in_corner huge ' || size > INTPTR_MAX - 2 \* ALIGNMENT' ' || (size > INTPTR_MAX / 2 \&\& size < SIZE_MAX - 8)'
slow check fails_in_corner calloc-overflow 'size != 0 && count > SIZE_MAX / size' 0
slow check fails_in_corner init-refusal 'return 0;' 'mem_sbrk(0); *(char *)mem_sbrk(ALIGNMENT) = 0; *header_of((char *)mem_heap_hi() + 1) = ALIGNMENT; return 0;'

# The data is still there, so only a later request shows it.
a_block_that_is_freed_after_a_refusal_is_found() {
    plant "$SAMPLES/implicit_macros.c" 'if (!moved)' 'if (!moved \&\& (mm_free(old), 1))'
    drive 1 --effort 0.05 --brief --json
    matches out '"case": "refusal".*"kind": "(overlap|damaged|realloc-data)"'
    lacks out '"ordinary"'
}
slow check a_block_that_is_freed_after_a_refusal_is_found

is_not_blamed() {
    build_driver "$@"
    drive 0 --effort 0.1 --json
    equal "$(json stress)" '[]'
    [ "$(json requests)" -gt 5000 ]
}
check is_not_blamed variant segregated
for variant in implicit explicit tuned first-fit buddy pool canary; do
    slow check is_not_blamed variant $variant
done
slow check is_not_blamed file "$root/classroom/buddy/mymalloc.c"
slow check is_not_blamed file "$root/classroom/canary/my_malloc.c"

a_full_pool_is_no_failure() {
    sed 's/^    return 0;/    used = 0; return mem_sbrk(1 << 20) == (void *)-1 ? -1 : 0;/; s/^enum { HEADER_SIZE.*/& static size_t used;/' "$STARTER" >first.c
    plant first.c 'mem_sbrk((intptr_t)block_size);' 'block_size > (1 << 20) - used ? (void *)-1 : (char *)mem_heap_lo() + (used += block_size) - block_size;'
    drive 0 --effort 0.2
}
slow check a_full_pool_is_no_failure

it_lists_what_never_ran_and_repeats() {
    needs have addr2line
    needs is_native
    plant "$STARTER" '(void)payload;' 'if ((size_t)payload == 1)\
        puts("never");'
    drive 0 --effort 0.05 --json
    equal "$(sed -n 's/.*"line": \([0-9]*\), "last_line".*"function": "\(.*\)".*/\2:\1/p' out | grep -v mm_checkheap | tr '\n' ' ')" "mm_free:$((line + 1)) "
    says err 'puts("never");'
    mv out first
    drive 0 --effort 0.05 --json
    [ "$(json cut_short)" = true ] || grep -q '"cut_short": true' first || cmp out first
    drive 0 --effort 0.05 --seed 1 --json
    [ "$(json requests)" != "$(mv first out && json requests)" ]
}
slow check it_lists_what_never_ran_and_repeats

on_terminal() {
    NO_COLOR=1 script -qec "${EMULATOR:-} ./mdriver $*" /dev/null </dev/null >raw
    tr -s ' \r\n' '   ' <raw >out
}

only_a_terminal_gets_the_note() {
    needs script -qec true /dev/null
    plant_in_realloc
    on_terminal -c "$SHORT"
    says out 'passes these traces, but it fails on one that we made up: mm_realloc'
    lacks out 'is correct'
    on_terminal -g -f "$SHORT"
    lacks out stress
    drive 0 -c "$SHORT"
    equal "$(tail -n 1 out)" 'The allocator is correct on 1 trace'
}
check only_a_terminal_gets_the_note

bad_options_are_refused() {
    build_driver variant segregated
    for options in '--effort 1e9' '--effort x' '--seed -1' '--stress --no-fork' '--test-checker --sparse'; do
        # shellcheck disable=SC2086 # a list of words
        drive 2 $options
        matches err "mdriver: .*${options%% *}"
    done
}
check bad_options_are_refused

tries_are_read_and_replayed() {
    build_driver variant explicit
    printf '%s\n' 'c 2019 by someone' 'i 1' 'a 0 100' 's 1' 't 0 50000' 't 0 200' 't -1 18446744073709551615' 'c 8' 'f 0' >t.rep
    drive 0 --json -D t.rep
    equal "$(json ops) $(json peak_payload)" '8 100'
    says err 't.rep:1: note: left out as a title'
    drive 2 --explain t.rep
    says err 'cannot be shown'
    for bad in 'i 1|an i must be the first' 't 0 100|try of only 100 bytes for id 0' 't 1 5|id 1, which was never allocated' 's x|not a whole number'; do
        printf 'a 0 100\n%s\n' "${bad%|*}" >t.rep
        drive 2 t.rep
        matches err "t.rep:2: .*${bad#*|}"
    done
}
check tries_are_read_and_replayed
