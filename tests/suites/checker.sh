# shellcheck shell=sh
# --test-checker tells good heap checkers from bad ones, and -D names one that is too strict.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/bench/diagnosis/allocators
LISTS='unlisted used-on-list wild-link back-link loop'

setup() {
    needs have addr2line
}

# with RESULT: the kinds of damage that got it.
with() {
    sed -n "s/.*\"damage\": \"\(.*\)\", \"result\": \"$1\".*/\1/p" out | tr '\n' ' ' | sed 's/ $//'
}

# add_checker SAMPLE: the checker comes on standard input.
add_checker() {
    { printf '#include <%s.h>\n' assert stdbool stdio && cat "$SAMPLES/$1.c"; } >mm.c
    cat >>mm.c
    build_driver_around mm.c
}

catches_all() {
    build_driver variant "$1"
    drive 0 --test-checker --json
    is_json
    equal "$(with '.*')" "$2"
    equal "$(with caught)" "$2"
}
check catches_all segregated 'footer size free-neighbours unlisted wrong-list used-on-list wild-link back-link loop end-mark'
slow check catches_all explicit "footer size free-neighbours $LISTS end-mark"
slow check catches_all implicit 'footer size free-neighbours end-mark'

an_idle_checker_misses_all() {
    echo 'bool mm_checkheap(int line) { return line >= 0; }' | add_checker segregated_offsets
    drive 1 --test-checker --json --table table
    equal "$(with missed)" 'footer size previous-flag free-neighbours unlisted wrong-list used-on-list wild-link back-link loop end-mark'
    matches err 'sound: +[0-9]+ \[ 112 free.*\| 112 free \]'
    matches err 'damaged: +> +[0-9]+ \[ 112 free.*\| 120 free \]'
    equal "$(grep ^Checker table | cut -f 2,3 | tr '\t' /)" 0/11
}
check an_idle_checker_misses_all

each_test_catches_its_own_damage() {
    add_checker explicit_macros <<'END'
void mm_checkheap(int verbose)
{
    for (char *bp = free_list; bp; bp = SUCC(bp)) {
        assert(!USED_AT(HDR(bp)));
        if (LOAD(HDR(bp)) != LOAD(FTR(bp)))
            printf("bad tags at %p\n", (void *)bp);
        *(volatile int *)&verbose = 0;
    }
}
END
    drive 1 --test-checker --json
    equal "$(with caught)|$(with crashed)|$(with hung)" 'footer used-on-list|wild-link|loop'
}
slow check each_test_catches_its_own_damage

a_list_of_all_blocks_catches_nothing() {
    add_checker implicit_macros <<'END'
void mm_checkheap(int verbose)
{
    char *bp = first;
    for (; bp < (char *)mem_heap_hi() && SIZE_AT(HDR(bp)) > 0 && SIZE_AT(HDR(bp)) < 9999; bp = NEXT_BLOCK(bp))
        printf("%p: header %x %c, footer %x\n", (void *)bp, SIZE_AT(HDR(bp)), "fa"[USED_AT(HDR(bp))], WORD(FTR(bp)));
    if (bp > (char *)mem_heap_hi() && !USED_AT(HDR(bp)))
        puts("bad epilogue");
}
END
    drive 1 --test-checker --json
    equal "$(with caught)" end-mark
}
slow check a_list_of_all_blocks_catches_nothing

late_merging_is_no_damage() {
    sed '/^void mm_free/,/^}/s/merge(bp);//' "$SAMPLES/implicit_macros.c" >mm.c
    echo 'int mm_check(void) { return 1; }' >>mm.c
    build_driver_around mm.c
    drive 1 --test-checker --json
    equal "$(with missed)" 'footer size end-mark'
}
slow check late_merging_is_no_damage

# is_not_tested STATUS SAMPLE CHECKER REASON
is_not_tested() {
    echo "$3" | add_checker "$2"
    drive "$1" --test-checker --json
    equal "$(json checker)" '[]'
    matches out "\"checker_note\": \".*$4"
}
slow check is_not_tested 0 slabs 'int mm_check(void) { return 1; }' 'No layout'
slow check is_not_tested 1 implicit_macros '' 'has no mm_checkheap'
slow check is_not_tested 1 implicit_macros 'bool mm_checkheap(int line) { return false; }' 'before we have damaged it'

# blames_checker LINES_FROM_ITS_START CHECKER
blames_checker() {
    echo "$2" | add_checker explicit_macros
    drive 1 -D --json -c "$SHORT"
    equal "$(sed -n 's/.*"file": "mm.c", "line": \([0-9]*\),.*/\1/p' out)" $(($(wc -l <"$SAMPLES/explicit_macros.c") + 3 + $1))
    says out 'we find nothing wrong'
}
check blames_checker 6 'static bool is_sound(char *bp)
{
    if (USED_AT(HDR(bp))) {
        return false;
    }
    if (SUCC(bp) && SUCC(bp) < bp) {
        return false;
    }
    return true;
}
bool mm_checkheap(int line)
{
    for (char *bp = free_list; bp; bp = SUCC(bp))
        if (!is_sound(bp))
            return false;
    return true;
}'
slow check blames_checker 5 'bool mm_checkheap(int line)
{
    for (char *bp = free_list; bp; bp = SUCC(bp)) {
        if (USED_AT(HDR(bp))) return false;
        if (SIZE_AT(HDR(bp)) > 64) return false;
        if (PRED(bp) == bp) return false;
    }
    return true;
}'
slow check blames_checker 4 'void mm_checkheap(int verbose)
{
    assert(!free_list || !PRED(free_list));
    assert(!free_list || !SUCC(free_list));
}'

a_checker_that_is_right_is_no_suspect() {
    sed 's/STORE(FTR(rest), whole - size, 0);//' "$SAMPLES/explicit_macros.c" >mm.c
    echo 'int mm_check(void) { return !free_list || LOAD(HDR(free_list)) == LOAD(FTR(free_list)); }' >>mm.c
    build_driver_around mm.c
    drive 1 -D --json -c "$SHORT"
    says out '"function": "place"'
    lacks out '"function": "mm_check"'
}
slow check a_checker_that_is_right_is_no_suspect
