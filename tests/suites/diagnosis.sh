# shellcheck shell=sh
# A mistake gets the right words and its line; --steps and --explain see what is there.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/bench/diagnosis/allocators

setup() {
    needs have addr2line
    needs can_read_own_programs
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
    sed -n 's/^  [1-5]\. mm\.c:\([0-9]*\) in .*/\1/p' out >named
    awk -v line="$line" '$1 - line <= 3 && line - $1 <= 3 { near = 1 } END { exit !near }' named ||
        fail "line $line is not near any of: $(cat named)"
    [ "$(grep -oE 'mm\.c:[0-9]+' out | sort -u | wc -l)" -le 5 ]
}

# finds SAMPLE PATTERN REPLACEMENT SENTENCE
finds() {
    plant "$1" "$2" "$3"
    drive 1 --strict -c strings.rep -c grow.rep -c sqlite.rep
    tells "wrong: .*$4"
    names_the_line
    lacks out 'BITS=32|zero-heap'
}
check finds segregated_offsets '\*footer(bp) = size;' '' 'header of the free block at [0-9]+ says [0-9]+, and its footer'
slow check finds segregated_offsets '\*header(bp + size_of(bp)) .= BEFORE_USED;' '' 'next header still says that it is free'
slow check finds segregated_offsets 'delist(after);' '' 'merged away'
slow check finds segregated_offsets 'spare < 2 \* DSIZE' 'spare < DSIZE' 'too small for its links'
slow check finds segregated_offsets '(request + WSIZE + 7) & ~7U' '(request + WSIZE)' 'no multiple of 8'
slow check finds segregated_offsets 'size_of(old) - WSIZE' 'size_of(old) - DSIZE' 'memcpy covers [0-9]+ bytes, but [0-9]+ have to be copied'
slow check finds implicit_macros 'rover = bp;' ';' 'rover still points at'
slow check finds implicit_macros 'WORD(HDR(NEXT_BLOCK(bp))) = TAG(0, 1);' '' 'epilogue.*never written'
slow check finds segregated_structs 'set_footer(rest, whole - size, false, true);' '' 'its footer'
slow check finds segregated_structs 'memset(classes, 0, sizeof classes);' '' 'classes\[[0-9]\] is read, and still has its value'
slow check finds ordered_nodes 'rest->next = node->next;' '' 'a link of the free block at [0-9]+ was never written'
check finds slabs '\*rank_of(page) = rank;' '' 'which was never written'
slow check finds slabs 'return slot;' 'void *malloc(size_t); return malloc(request);' "comes from libc's malloc"

one_cause_gets_one_report_that_fits_the_screen() {
    plant explicit_macros 'take_out(next);' ''
    drive 1 -v -c coalesce.rep -c random.rep -c strings.rep -c phases.rep
    equal "$(grep -c '^ERROR' out) $(grep -c 'suspects' out)" '4 1'
    matches out '^  shrunk: +a 0 [0-9]+, '
    matches out '^  before: +[0-9]+ \[ [0-9]+ (free|used) '
    matches out '^  after: .* free \| prev .*, next .* free \]'
    [ "$(sed -n '/^coalesce.rep, line/,$p' out | awk '{ rows += 1 + int((length($0) - 1) / 80) } END { print rows }')" -le 40 ]
    lacks out "$(printf '\033')"
    drive 1 --json -c coalesce.rep -c random.rep
    is_json
    equal "$(grep -c '"suspects": \[$' out)" 2
    matches out '\{"file": "mm.c", "line": [0-9]+, "function": "coalesce", "text": '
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

a_helpers_store_comes_with_its_caller() {
    plant segregated_structs 'set_header(rest, whole - size, false, true);' 'set_header(rest, whole + size, false, true);'
    drive 1 -c random.rep
    tells "mm.c:$line in cut: wrote .* through set_header"
}
slow check a_helpers_store_comes_with_its_caller

the_files_checker_is_asked() {
    plant slabs '\*rank_of(page) = rank;' ''
    echo 'int mm_check(void) { if (spare[0] && *rank_of(spare[0])) return !puts("a wrong rank"); return 1; }' >>mm.c
    build_driver_around mm.c
    printf 'a 0 8\na 1 8\nf 0\n' >t.rep
    drive 1 --strict -c t.rep
    tells 'after shrunk request 1 \(a 0 8\), mm_check rejects the heap'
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
    tells 'memcpy of [0-9]+ bytes runs past the new block'
    names_the_line
}
slow check a_copy_may_not_run_past_the_new_block

# The first junk reads as "used", which hides it.
a_missing_epilogue_fails_the_check() {
    plant segregated_offsets '\*header(bp + size) = USED;' ''
    drive 1 --json --strict -c "$SHORT"
    equal "$(json hints)" '[]'
    says err 'written'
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

correct_files_get_no_word() {
    for sample in "$SAMPLES"/*.c; do
        build_driver_around "$sample"
        drive 0 --strict -c coalesce.rep -c strings.rep
        lacks out 'suspects|Warning'
    done
}
slow check correct_files_get_no_word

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
}
check explain_splits_the_holes_and_finds_the_search

the_benchmark_counts_hits() {
    needs is_native
    build_driver variant implicit
    MISTAKES=3 exits 0 sh "$root/bench/diagnosis/run" ./mdriver "$SAMPLES/explicit_macros.c"
    matches out '^all +[123] +[0-9]+% +100% +100% +0$'
}
slow check the_benchmark_counts_hits

# The columns are the file, the kind, the line, its function's first and last, and the lines named.
the_benchmark_tells_hits_from_misses() {
    printf 'a.c\tkind\t50\t40\t60\t%s\n' '53 9' '9 47' '54' '' | exits 0 awk -f "$root/bench/diagnosis/score.awk"
    matches out '^all +4 +25% +50% +75% +1$'
}
check the_benchmark_tells_hits_from_misses
