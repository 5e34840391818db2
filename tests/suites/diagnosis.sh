# shellcheck shell=sh
# A mistake gets the right words and its line; --steps and --explain see what is there.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/bench/diagnosis/allocators

setup() {
    needs have addr2line
}

# plant SAMPLE PATTERN REPLACEMENT: builds mm.c with the first match replaced, and sets $line.
plant() {
    line=$(grep -n -- "$2" "$SAMPLES/$1.c" | head -n 1 | cut -d : -f 1)
    sed "${line}s|$2|$3|" "$SAMPLES/$1.c" >mm.c
    build_driver_around mm.c
}

# The report as one line, since sentences are wrapped.
tells() {
    tr -s ' \n' '  ' <out >flat
    matches flat "$1"
}

names_the_line() {
    sed -n 's/^  [0-9]\. mm\.c:\([0-9]*\) in .*/\1/p' out >named
    awk -v line="$line" '$1 - line <= 3 && line - $1 <= 3 { near = 1 } END { exit !near }' named ||
        fail "line $line is not near any of: $(cat named)"
    [ "$(wc -l <named)" -le 3 ]
}

# What stays on a screen of 80 columns.
last_rows() {
    fold -w 80 out | tail -n 20
}

# finds SAMPLE PATTERN REPLACEMENT SENTENCE
finds() {
    plant "$1" "$2" "$3"
    drive 1 --strict -c strings.rep -c grow.rep -c sqlite.rep
    last_rows >screen
    says screen 'wrong:'
    tells "wrong: .*$4"
    names_the_line
    lacks out 'BITS=32|--bits'
}
check finds segregated_offsets '\*footer(bp) = size;' '' 'the free block at [0-9]+ has size [0-9]+, and its footer was never written'
slow check finds segregated_offsets '\*header(bp + size_of(bp)) .= BEFORE_USED;' '' 'is used, but the next header says that it is free'
slow check finds segregated_offsets 'delist(after);' '' 'merged away'
slow check finds segregated_offsets 'spare < 2 \* DSIZE' 'spare < DSIZE' 'too small for its links'
slow check finds segregated_offsets '(request + WSIZE + 7) & ~7U' '(request + WSIZE)' 'no multiple of 8'
slow check finds segregated_offsets 'size_of(old) - WSIZE' 'size_of(old) - DSIZE' 'have to be copied, but line [0-9]+ covers only'
slow check finds implicit_macros 'rover > bp && rover < NEXT_BLOCK(bp)' 'rover == bp' 'rover still points at'
slow check finds implicit_macros 'WORD(HDR(NEXT_BLOCK(bp))) = TAG(0, 1);' '' 'epilogue.*never written'
slow check finds segregated_structs 'set_footer(rest, whole - size, false, true);' '' 'its footer'
slow check finds ordered_nodes 'rest->next = node->next;' '' "a link of the free block at [0-9]+ holds the program's data"
slow check finds slabs 'return slot;' 'void *malloc(size_t); return malloc(request);' "comes from libc's malloc"

# leads SAMPLE PATTERN REPLACEMENT SENTENCE DEED: the changed line is among the suspects, with that deed.
leads() {
    : "${4:?}" "${5:?}" # an empty pattern would match any report
    plant "$1" "$2" "$3"
    drive 1 --strict -c strings.rep -c grow.rep
    tells "wrong: .*$4"
    tells "${6:-1}\. mm\.c:$line in [A-Za-z_]+: .*$5"
}
check leads explicit_macros '^    char \*bp = free_list;' 'while (size > 0) { } char *bp = 0;' 'goes round and round' 'still going round'
slow check leads explicit_macros '^    size_t size = adjust(request);' '& if (size) return (char *)mm_malloc(size) + 16;' \
    'recurses without end' 'made that call'
slow check leads explicit_macros 'bp = extend(size > GROWTH ? size : GROWTH);' 'if ((bp = extend(size) == NULL)) ; place(bp, size); if (0) size++;' \
    'a pointer that is NULL|next to NULL' 'where the NULL came from' '[12]'
slow check leads explicit_macros 'SIZE_AT(HDR(bp)) < size' 'SIZE_AT(HDR(bp)) > size' 'block|line' 'in place of'
slow check leads explicit_macros '^    size_t joined =' '    **(char **)bp = 1; size_t joined =' "holds the program's data, not a link" 'left out'
slow check leads segregated_offsets '!(\*header(bp) & BEFORE_USED)' '!(*(unsigned *)(bp - DSIZE) \& USED)' "the program's data" 'read that word'
slow check leads explicit_macros 'STORE(HDR(rest), whole - size, 0);' 'STORE(FTR(rest), whole - size, 0); &' 'never written' 'short stress pass'
slow check leads explicit_macros '^    if (bp == (void \*)-1)' 'char *other; bp = other; &' 'uses the local other, which has not been given a value' 'used it'

links_that_overlap_show_their_macro() {
    needs is_64_bit
    leads explicit_macros '(char \*)(bp) + WSIZE))' '(char *)(bp) + 4))' 'two stores of 8 bytes overlap|header|link' '#define SUCC'
}
slow check links_that_overlap_show_their_macro

a_static_that_is_not_reset_is_named() {
    plant segregated_structs 'memset(classes, 0, sizeof classes);' ''
    drive 1 --strict -c strings.rep
    tells 'wrong: .*reads classes\[[0-9]\], which still has its value'
    tells '1\. mm.c:[0-9]+ in mm_init: mm_init does not reset classes'
}
slow check a_static_that_is_not_reset_is_named

a_word_that_was_never_written_needs_no_layout() {
    plant slabs '\*rank_of(page) = rank;' ''
    drive 1 --strict -c strings.rep
    tells 'wrong: .*reads the word at heap offset [0-9]+, which was never written'
    lacks out 'layout:|left out'
}
check a_word_that_was_never_written_needs_no_layout

a_footer_of_a_used_block_is_missed() {
    sed '/^static void place/,/^}/s/STORE(FTR(bp), size, 1)/STORE(HDR(bp), size, 1)/' "$SAMPLES/explicit_macros.c" >mm.c
    line=$(grep -n 'STORE(HDR(bp), size, 1)' mm.c | sed -n '2s/:.*//p')
    build_driver_around mm.c
    drive 1 --strict -c coalesce.rep
    tells 'wrong: .*says 32 used, but its footer'
    names_the_line
}
slow check a_footer_of_a_used_block_is_missed

half_of_a_pointer_is_no_header() {
    sed 's/^    char \*start = mem_sbrk(DSIZE);/char **own = mem_sbrk(DSIZE); own[0] = own[1] = (char *)own; &/' \
        "$SAMPLES/explicit_macros.c" >pointer.c
    SAMPLES=. plant pointer 'take_out(next);' ''
    drive 1 -c coalesce.rep
    tells 'wrong: after shrunk request .*merged away'
    names_the_line
}
slow check half_of_a_pointer_is_no_header

memory_that_is_never_reused_has_no_suspect() {
    sed '/^void mm_free/,/^}/s/^    [Wms].*//' "$SAMPLES/implicit_macros.c" >mm.c
    build_driver_around mm.c
    drive 1 --max-heap 2M -c coalesce.rep
    tells 'freed blocks are never reused'
    lacks out suspects
}
slow check memory_that_is_never_reused_has_no_suspect

a_busy_machine_gives_the_same_report() {
    needs is_unsanitized # there the heap has no fixed address, and its bytes may hold pointers
    plant explicit_macros 'take_out(next);' ''
    drive 1 -c coalesce.rep -c random.rep -c strings.rep
    for run in 1 2 3 4 5 6; do
        launch ./mdriver -c coalesce.rep -c random.rep -c strings.rep >$run.out 2>/dev/null &
    done
    wait
    for run in 1 2 3 4 5 6; do diff out $run.out; done
}
slow check a_busy_machine_gives_the_same_report

a_late_failure_in_a_long_trace_is_explained() {
    plant explicit_macros 'take_out(next);' ''
    awk 'BEGIN { for (i = 0; i < 700000; i++) print "a", i, 16; print "f 6\nf 5\nf 4\na 700000 16\na 700001 16\na 700002 16\na 700003 16" }' >t.rep
    drive 1 --max-heap 100M -c t.rep
    tells 'wrong: .*merged away'
    names_the_line
}
slow check a_late_failure_in_a_long_trace_is_explained

# Under this emulator the time for shrinking runs out.
is_not_emulated_arm() {
    [ "${EMULATOR:-}" != qemu-aarch64 ]
}

one_cause_gets_one_report_that_fits_the_screen() {
    needs is_not_emulated_arm
    plant explicit_macros 'take_out(next);' ''
    drive 1 -v -c coalesce.rep -c random.rep -c strings.rep -c phases.rep
    equal "$(grep -c '^ERROR' out) $(grep -c 'suspects' out)" '4 1'
    matches out '^  shrunk: +a 0 [0-9]+, '
    matches out '^  before: +[0-9]+ \[ [0-9]+ (free|used) '
    matches out '^  after: .* free \| prev .*, next .* free \]'
    last_rows >screen
    says screen 'wrong:'
    lacks out "$(printf '\033')"
    drive 1 --json -c coalesce.rep -c random.rep
    is_json
    equal "$(grep -c '"suspects": \[$' out)" 2
    matches out '\{"file": "mm.c", "line": [0-9]+, "function": "coalesce", "text": '
    matches out '"wrong": "after shrunk request .*", "shrunk": ".*\.rep"'
}
check one_cause_gets_one_report_that_fits_the_screen

colour_is_for_terminals() {
    needs is_native
    needs script -qec true /dev/null
    plant explicit_macros 'take_out(next);' ''
    export TERM=xterm
    script -qec './mdriver -c coalesce.rep' /dev/null >out || :
    says out "$(printf '\033[1;36m')"
    NO_COLOR=1 script -qec './mdriver -c coalesce.rep' /dev/null >out || :
    says out suspects
    lacks out "$(printf '\033')\[[0-9;]*m"
}
slow check colour_is_for_terminals

the_debugger_stops_at_the_suspect() {
    needs can_debug
    plant explicit_macros 'take_out(next);' ''
    drive 1 -c coalesce.rep
    stop=$(sed -n 's/.*tbreak mm.c:\([0-9]*\).*/\1/p' out)
    sed -n 's/^  debug: *//p' out | sed "s/ --args/ -ex 'print SIZE_AT(HDR(bp))' -ex backtrace -batch&/" >debug.sh
    exits 0 sh debug.sh
    matches out "^#0 .* at .*mm.c:$stop\$"
    # shellcheck disable=SC2016 # gdb's name for the value
    matches out '^\$1 = [0-9]+$'
}
slow check the_debugger_stops_at_the_suspect

a_change_that_cures_is_shown() {
    plant segregated_structs 'set_header(rest, whole - size, false, true);' 'set_header(rest, whole + size, false, true);'
    drive 1 -c random.rep
    tells "1\. mm.c:$line in cut: with .-. in place of .\+., every trace of this run and a short stress pass"
}
slow check a_change_that_cures_is_shown

the_files_checker_is_asked() {
    plant slabs '\*rank_of(page) = rank;' ''
    echo 'int mm_check(void) { if (spare[0] && *rank_of(spare[0])) return !puts("a wrong rank"); return 1; }' >>mm.c
    build_driver_around mm.c
    printf 'a 0 8\na 1 8\nf 0\n' >t.rep
    drive 1 --strict -c t.rep
    tells 'mm_check first rejects the heap after shrunk request 1 \(a 0 8\)'
    says err 'a wrong rank'
}
slow check the_files_checker_is_asked

a_long_copy_gets_a_warning() {
    plant explicit_macros 'size - DSIZE);' 'request);'
    printf 'a 0 100\na 1 1000\nr 0 300\n' >t.rep
    drive 0 -c t.rep
    tells "reads past the old block.*copies 300 bytes from a block of 100\. mm.c:$line in mm_realloc"
}
slow check a_long_copy_gets_a_warning

a_copy_may_not_run_past_the_new_block() {
    plant implicit_macros 'length = request;' ';'
    printf 'a 0 1000\nr 0 8\na 1 2000\n' >t.rep
    drive 1 --strict -c t.rep
    tells 'copies [0-9]+ bytes, but the new block is for only 8'
    names_the_line
}
slow check a_copy_may_not_run_past_the_new_block

# The first junk reads as "used", which hides it.
a_missing_epilogue_fails_the_check() {
    plant segregated_offsets '\*header(bp + size) = USED;' ''
    drive 1 --json --strict -c "$SHORT"
    matches out '"wrong": ".*never written'
}
slow check a_missing_epilogue_fails_the_check

a_block_being_resized_is_live() {
    build_driver_around "$SAMPLES/segregated_offsets.c"
    printf 'a 0 12000000\nr 0 13000000\n' >t.rep
    drive 1 --json --max-heap 20M -c t.rep
    equal "$(json kind) $(json hints)" 'out-of-memory []'
    says err '12000000 of them live'
}
slow check a_block_being_resized_is_live

without_a_watched_build_the_report_stands() {
    plant explicit_macros 'take_out(next);' ''
    echo >>mm.c
    drive 1 -c coalesce.rep
    tells 'suspects: none, since the source has changed'
    drive 2 --steps -c "$SHORT"
}
check without_a_watched_build_the_report_stands

# A run that passes has no report at all, so a heap that is too small brings each to be looked into.
correct_files_get_no_suspect() {
    awk 'BEGIN { for (id = 0; id < 250; id++) print "a", id, 1024 }' >full.rep
    for sample in "$SAMPLES"/*.c; do
        build_driver_around "$sample"
        drive 1 --strict --max-heap 256000 -c full.rep
        tells 'ran out of memory.* wrong: '
        lacks out '^  1\. '
    done
}
slow check correct_files_get_no_suspect

# The branch that is not compiled comes first, and has a function of the same name.
the_compiler_decides_each_condition() {
    line=$(grep -n '^void mm_free' "$SAMPLES/implicit_macros.c" | cut -d : -f 1)
    sed "${line}i\\
#define STYLE 2\\
#if STYLE == 1\\
static void note(char *bp) { WORD(HDR(bp)) += 0; }\\
#else\\
static void note(char *bp) { WORD(bp + SIZE_AT(HDR(bp))) = 1; }\\
#endif
$((line + 1))s/\$/ note(bp);/" "$SAMPLES/implicit_macros.c" >mm.c
    build_driver_around mm.c
    drive 1 -c "$SHORT"
    tells "1\. mm\.c:$((line + 4)) in note"
    lacks out "mm\.c:$((line + 2)) "
}
check the_compiler_decides_each_condition

steps_show_stores_blocks_and_lists() {
    needs is_64_bit
    build_driver variant explicit
    printf 'a 0 16\na 1 16\na 2 16\na 3 16\nf 0\nf 2\n' >t.rep
    drive 0 --steps -c t.rep
    sed -n '/^6\. f 2/,$p' out >last
    matches last '72\.header = 24 free +block\.h:[0-9]+ write_tags, from release'
    matches last '72\.next = 24 '
    says last '24 [ 24 free | prev 72, next - | 24 free ]'
    says last '48 [ 24 used | id 1: 16 bytes | 24 used ]'
    says last 'root at 0 -> 72 -> 24'
    drive 2 --steps -c random.rep
}
check steps_show_stores_blocks_and_lists

# Blocks take 112 bytes. 0 and 1 are freed and not merged, and 3 is free alone.
explain_splits_the_holes_and_finds_the_search() {
    plant implicit_macros '^    merge(bp);' ''
    printf 'a %s 104\n' 0 1 2 3 4 >t.rep
    printf 'f 0\nf 1\nf 3\na 5 3000\n' >>t.rep
    drive 0 --explain -c t.rep
    matches out '^    free blocks +112 '
    matches out '^    left unmerged +224 '
    matches out '^    never given back +0 '
    matches out '^ +[0-9.]+%  mm.c:[0-9]+ in search$'
    matches out '^  A search visits [0-9.]+ blocks on average'
    sed '/^void mm_free/,/^}/s/^    [Wm].*//' "$SAMPLES/implicit_macros.c" >mm.c
    build_driver_around mm.c
    drive 0 --explain -c t.rep
    matches out '^    never given back +336 '
    drive 0 "$root/variants/starter.c" --explain -c t.rep
    matches out '^  holes +[1-9]'
    lacks out 'unmerged|free blocks'
}
check explain_splits_the_holes_and_finds_the_search

the_benchmark_counts_hits() {
    needs is_native
    build_driver variant implicit
    MISTAKES=3 exits 0 sh "$root/bench/diagnosis/run" ./mdriver "$SAMPLES/explicit_macros.c"
    matches out '^all real +[1-9][0-9] +[0-9]+% +([6-9].|100)% +[0-9]+% +0 +0$'
    says out 'in correct allocators: 0'
}
slow check the_benchmark_counts_hits

# The columns are the file, the kind, the line, its function's first and last, the lines named,
# and the false statements.
the_benchmark_tells_hits_from_misses() {
    printf 'a.c\tkind\t50\t40\t60\t%s\t2\n' '53 9' '9 47' '54' '' | exits 0 awk -f "$root/bench/diagnosis/score.awk"
    matches out '^all +4 +25% +50% +75% +1 +8$'
}
check the_benchmark_tells_hits_from_misses
