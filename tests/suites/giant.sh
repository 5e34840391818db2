# shellcheck shell=sh
# Traces that are too large for any real heap, on the sparse one.
. "${root:?}/tests/harness.sh"
GIANT=$root/traces/checks/giant.rep

setup() {
    needs is_64_bit
    needs have clang
    sed 's/CLASSES = 40/CLASSES = 64/' "$root/tests/allocators/sample2016.c" >mm.c
}

# plant PATTERN REPLACEMENT: builds mm.c with that changed, and sets $line.
plant() {
    line=$(grep -n -- "$1" mm.c | head -n 1 | cut -d : -f 1)
    sed "${line}s|$1|$2|" mm.c >planted.c
    build_driver_around planted.c
}

it_is_checked_but_not_timed() {
    build_driver_around mm.c
    drive 0 -D --json "$GIANT"
    equal "$(json valid) $(json sparse) $(json secs) $(json peak_payload)" "true true 0 $(sed -n 4p "$GIANT")"
    says err '1 trace ran on a sparse heap: checked, but not timed'
    drive 0 "$SHORT" "$GIANT"
    matches out '^Utilization .* over 1 trace; speed [0-9.]*[1-9]'
    drive 0 --json -c strings.rep
    dense=$(json heap_size)
    drive 0 --json --sparse strings.rep
    equal "$(json sparse) $(json heap_size)" "true $dense"
}
check it_is_checked_but_not_timed

# with_statement TEXT: mm_init runs it on 64 bytes of the heap, as p.
with_statement() {
    { echo 'struct four { long a, b, c, d; }; static long sum(struct four x, struct four y) { return x.d + y.d; }' &&
        sed "/^int mm_init/{n;s/{/{ struct four *p = mem_sbrk(64); p[0].a = 0; p[0].d = 1; p[1].d = 2; $1/;}" "$root/variants/starter.c"; } >planted.c
    build_driver_around planted.c
}
structs_and_atomics_reach_the_heap() {
    with_statement 'if (__sync_add_and_fetch(\&p->d, 4) != 5 || !__sync_bool_compare_and_swap(\&p->a, 0, 1) || sum(p[0], p[1]) != 7) return -1;'
    drive 0 "$GIANT"
    with_statement '__asm__("" : "+m"(p->a));'
    drive 2 "$GIANT"
    says err 'a sparse heap cannot run the file, since it uses assembly code'
}
slow check structs_and_atomics_reach_the_heap

# a_cut_is_named PATTERN REPLACEMENT
a_cut_is_named() {
    needs have addr2line
    plant "$1" "$2"
    drive 0 -c strings.rep
    drive 1 --shrink small.rep "$GIANT"
    says out 'request:  a 0 21474836520 (number 1 of 19)'
    matches out "^  cut: +mm_malloc at planted.c:$line drops the upper half of 21474836520\$"
    equal "$(grep -c '^a ' small.rep)" 1
}
check a_cut_is_named 'rank < size)' 'rank < (unsigned)size)'
slow check a_cut_is_named 'rank < size)' 'rank < (size \& ~0u))'

a_stray_store_and_a_short_copy_are_caught() {
    needs have addr2line
    plant 'mem_write(block, rank, 8);' 'block[((size_t)2 << rank) + 8000] = 1;'
    drive 1 "$GIANT"
    says out 'mm_malloc crashed'
    matches out "^  in: +mm_malloc at planted.c:$line\$"
    plant 'payload, old_size)' 'payload, 64)'
    drive 1 "$GIANT"
    says out 'from byte 64 of the payload'
}
slow check a_stray_store_and_a_short_copy_are_caught

it_is_skipped_where_it_cannot_run() {
    needs is_plain_build
    build_driver_around mm.c
    link_path_without clang
    PATH=$PWD/bin drive 2 "$GIANT"
    says err 'a sparse heap needs clang; install it'
    build_driver variant implicit
    drive 2 "$GIANT"
    says err 'our variants keep their sizes in 32 bits'
}
slow check it_is_skipped_where_it_cannot_run

# The course's script takes off points unless both runs have the same utilization.
the_emulating_driver_adds_giants_and_deducts() {
    mkdir traces
    cp "$SHORT" traces/one.rep
    cp "$GIANT" traces/syn-giantmix.rep
    echo '#define DEFAULT_TRACEFILES "one.rep"' >config.h
    echo 'char table[160];' >>mm.c
    build_driver_around mm.c
    drive 0 --stock -A
    lacks out 'giant|sparse'
    util=$(sed -n 's/.*scoreboard.*, 0, [0-9]*, \(.*\)\]}/\1/p' out)
    ln -s mdriver mdriver-emulate
    exits 0 launch ./mdriver-emulate --stock -A
    matches out 'yes.*syn-giantmix.rep'
    matches out "\"scoreboard\": \[[0-9.]+, -5, 0, $util\]"
    lacks out 'Score after' # this run has no speed, and so no score
}
slow check the_emulating_driver_adds_giants_and_deducts

a_handouts_giant_traces_are_not_left_out_in_silence() {
    mkdir traces
    cp "$SHORT" "$root/traces/short2-bal.rep" "$GIANT" traces
    printf '#define %s\n' 'ALIGNMENT 16' 'DEFAULT_TRACEFILES "short1-bal.rep", "short2-bal.rep"' \
        'DEFAULT_GIANT_TRACEFILES "giant.rep"' >config.h
    build_driver_around mm.c
    drive 0
    matches out 'lists 1 giant trace that did not run here; --giant'
    says out 'takes 30 points off'
    drive 0 --giant --json
    equal "$(json name) $(json sparse) $(grep -c '"name"' out)" 'giant.rep true 1'
    drive 2 --giant --course lab "$SHORT"
}
slow check a_handouts_giant_traces_are_not_left_out_in_silence

the_emulating_driver_quotes_no_compiler_error() {
    needs is_plain_build
    needs cc_is_gcc
    printf '#ifndef __clang__\n#error only clang\n#endif\n' >>mm.c
    unset CC
    build_driver variant implicit
    drive 0 mm.c -c "$SHORT"
    says out error
    ln -s mdriver mdriver-emulate
    exits 0 launch ./mdriver-emulate mm.c --stock -A "$SHORT"
    lacks out error
    lacks err error
}
slow check the_emulating_driver_quotes_no_compiler_error
