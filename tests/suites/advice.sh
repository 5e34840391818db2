# shellcheck shell=sh
# Advice is true of the file, and making the change gains what it said. A run on a terminal helps.
. "${root:?}/tests/harness.sh"
TEXTBOOK='REUSE SPLIT MERGE FREE_LIST'

setup() {
    needs have addr2line
}

# design SWITCH...: builds the benchmark's allocator with just those.
design() {
    for switch in REUSE SPLIT MERGE FIT REALLOC GROWTH FOOTERS SMALLEST_BLOCK ENDS SLOTS FREE_LIST SIZE_CLASSES \
        ROVES SORTS_LISTS; do
        case " $* " in *" $switch "*) echo "#define $switch 1" ;; *) echo "#define $switch 0" ;; esac
    done >mm.c
    printf '#define STEP 4096\n#define USUAL_SMALLEST 24\n' | cat - "$root/bench/advice/switches.c" >>mm.c
    build_driver_around mm.c COURSE=lab
}

# comes_true CHANGE TRACE SWITCHES: it is advised, until it is made, and gains the utilization it said.
comes_true() {
    design "$3"
    drive 0 --explain --json -c "$2"
    is_json
    before=$(json util)
    gain=$(sed -n "s/.*{\"change\": \"$1\", \"points\": [0-9.]*, \"util\": \([0-9.]*\), .*/\1/p" out)
    [ -n "$gain" ] || fail "$1 is not advised"
    design "$3" "$(echo "$1" | tr a-z+- 'A-Z _')"
    drive 0 --explain --json -c "$2"
    lacks out "\"change\": \"([a-z-]*\\+)?${1%+*}"
    awk "BEGIN { error = $(json util) - $before - $gain; exit !(error > -0.03 && error < 0.03) }" ||
        fail "from $before to $(json util) is no gain of $gain"
}
check comes_true merge coalesce.rep 'REUSE SPLIT FREE_LIST'
slow check comes_true reuse coalesce.rep SMALLEST_BLOCK
slow check comes_true split random.rep 'REUSE MERGE FREE_LIST'
slow check comes_true fit random.rep "$TEXTBOOK"
slow check comes_true footers strings.rep "$TEXTBOOK FIT"
slow check comes_true smallest-block strings.rep "$TEXTBOOK FIT"
slow check comes_true ends alternate.rep "$TEXTBOOK"
slow check comes_true slots tree.rep "$TEXTBOOK"

the_evidence_is_counted_and_has_its_line() {
    awk 'BEGIN { print "a 0 5000"; for (i = 1; i <= 300; i++) print "r 0", 5000 + 8 * i }' >t.rep
    design "$TEXTBOOK"
    drive 0 --explain -c t.rep
    tr -s ' \n' '  ' <out >flat
    says flat 'realloc moved the block 300 times of 300'
    matches out "^  where: +mm.c:$(grep -n 'memcpy(moved' mm.c | cut -d : -f 1) in mm_realloc"
    comes_true realloc t.rep "$TEXTBOOK"
}
slow check the_evidence_is_counted_and_has_its_line

slow_searches_cost_points_only_below_the_cap() {
    design REUSE SPLIT MERGE
    drive 0 --explain --json -f strings.rep
    matches out '"change": "[a-z+]*(free-list|size-classes).*with 400 used blocks'
    drive 0 --explain --json --course 2002 --max-heap 1G -f "$SHORT"
    lacks out free-list
}
slow check slow_searches_cost_points_only_below_the_cap

the_end_of_a_suite_is_short() {
    design "$TEXTBOOK"
    drive 0 --explain -c coalesce.rep -c grow.rep -c alternate.rep -c tree.rep
    equal "$(grep 'at the peak (line' out | cut -d : -f 1 | tr '\n' ' ')" 'grow.rep alternate.rep '
    sed -n 's/^[0-9]\. .*: about +\([0-9.]*\) points.*/\1/p' out >gains
    sort -c -r -n gains
    [ "$(wc -l <gains)" -ge 2 ]
    [ "$(wc -l <gains)" -le 5 ]
    sed -n '/^Left to gain/,$p' out >advice
    lacks advice '.{81}'
    grep -oE '"(variants|docs)/[a-z/]*\.[chmd]*"' "$root/inspect/advice/report_advice.c" | tr -d '"' >examples
    filled examples
    while read -r example; do filled "$root/$example"; done <examples
}
slow check the_end_of_a_suite_is_short

other_designs_get_only_what_was_measured() {
    build_driver variant buddy
    drive 0 --explain --json -c random.rep
    equal "$(json has_model) $(json advice)" 'false []'
    says err 'does not reproduce this file'
    build_driver variant tuned
    drive 0 --explain -c coalesce.rep
    says out 'near the limit'
}
slow check other_designs_get_only_what_was_measured

on_a_terminal() {
    NO_COLOR=1 script -qec "./mdriver $*" /dev/null </dev/null | tr -s ' \r\n' '   ' >out
}

a_terminal_gets_more_than_a_script() {
    needs is_native
    needs script -qec true /dev/null
    export MALLOCLAB_CACHE="$PWD/cache"
    design REUSE SPLIT FREE_LIST
    on_a_terminal -f coalesce.rep -f strings.rep
    matches out 'lost: .* most of all on coalesce.rep.* --explain'
    lacks out 'last run:|prints:|too few'
    design "$TEXTBOOK"
    on_a_terminal -f coalesce.rep -f strings.rep
    matches out 'last run: The index was [0-9]+, and is now [0-9]+\. Moved: coalesce.rep from [0-9.]+% to 9[0-9.]+%'
    sed 's/^    base = mem_sbrk/puts("here"); &/; s/<string.h>/&\
#include <stdio.h>/' mm.c >loud.c
    build_driver_around loud.c COURSE=lab
    on_a_terminal -f short1-bal.rep
    says out 'only 10 requests, too few'
    says out 'prints: The file printed 5 bytes'
    drive 0 -f short1-bal.rep
    matches out '^Perf index'
    lacks out 'lost:|last run:|prints:|too few'
}
slow check a_terminal_gets_more_than_a_script
