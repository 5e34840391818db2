# shellcheck shell=sh
# Advice is true of the file, and making the change gains what it said. A run on a terminal helps.
. "${root:?}/tests/harness.sh"
TEXTBOOK='reuse split merge free-list'

setup() {
    needs have addr2line
}

# design SWITCH...: builds the benchmark's allocator with just those, for the rules of $course.
design() {
    sh "$root/bench/advice/design" 4096 24 "$@" >mm.c
    build_driver_around mm.c COURSE="${course:-lab}"
}

# entry CHANGE KEY: a text of that entry in the JSON.
entry() {
    matches out "\"change\": \"$(echo "$1" | sed 's/+/\\+/g')\""
    sed -n "/{\"change\": \"$1\"/s/.*\"$2\": \"\([^\"]*\)\".*/\1/p" out
}

# comes_true CHANGE TRACE SWITCHES FUNCTION: it is advised there until it is made, and gains what it said.
comes_true() {
    design "$3"
    drive 0 --explain --json -c "$2"
    is_json
    before=$(json util)
    equal "$(entry "$1" function)" "$4"
    gain=$(sed -n "s/.*{\"change\": \"$1\", \"points\": [0-9.]*, \"util\": \([0-9.]*\), .*/\1/p" out)
    design "$3" "$(echo "$1" | tr + ' ')"
    drive 0 --explain --json -c "$2"
    lacks out "\"change\": \"([a-z-]*\\+)?${1%%+*}"
    awk "BEGIN { error = $(json util) - $before - $gain; exit !(error > -0.03 && error < 0.03) }" ||
        fail "from $before to $(json util) is no gain of $gain"
}
check comes_true merge coalesce.rep 'reuse split free-list' mm_free
slow check comes_true merge random.rep 'reuse split free-list list-roves' mm_free
slow check comes_true reuse+split+merge coalesce.rep smallest-block mm_free
slow check comes_true split random.rep 'reuse merge free-list' take_block
slow check comes_true fit random.rep "$TEXTBOOK" search_lists
slow check comes_true footers strings.rep "$TEXTBOOK fit smallest-block" take_block
slow check comes_true smallest-block strings.rep "$TEXTBOOK fit" mm_malloc
slow check comes_true ends alternate.rep "$TEXTBOOK" take_block
slow check comes_true slots tree.rep "$TEXTBOOK" mm_malloc

the_evidence_is_counted_and_has_its_line() {
    awk 'BEGIN { print "a 0 5000"; for (i = 1; i <= 300; i++) print "r 0", 5000 + 8 * i }' >t.rep
    design "$TEXTBOOK"
    drive 0 --explain -c t.rep
    tr -s ' \n' '  ' <out >flat
    says flat 'realloc moved the block 300 times of 300'
    matches out "^  where: +mm.c:$(grep -n 'memcpy(moved' mm.c | cut -d : -f 1) in mm_realloc"
    comes_true realloc t.rep "$TEXTBOOK" mm_realloc
}
slow check the_evidence_is_counted_and_has_its_line

slow_searches_cost_points_only_below_the_cap() {
    design reuse split merge
    drive 0 --explain --json --speed counted -f strings.rep
    matches out '"change": "[a-z+]*(free-list|size-classes).*with 400 used blocks'
    drive 0 --explain --json --speed counted --course 2002 --max-heap 1G -f "$SHORT"
    lacks out free-list
}
slow check slow_searches_cost_points_only_below_the_cap

advice_respects_the_whole_grade() {
    needs is_64_bit
    needs is_plain_build
    course=2016
    design "$TEXTBOOK" size-classes footers wide
    drive 0 --explain --json -c strings.rep
    equal "$(entry smallest-block remedy | grep -c 'singly linked') $(grep -c 'offsets of 4' out)" '1 0'
    equal "$(entry statics gain)" "about +$(printf %.0f "$(json deduction)") points"
    design reuse split merge wide
    drive 0 --explain --json --speed counted --reference-kops 1000000 -f strings.rep
    matches out '"change": "free-list.*"gain": "needed for the first points'
}
slow check advice_respects_the_whole_grade

a_loss_that_no_change_explains_is_still_named() {
    sh "$root/bench/advice/design" 4096 24 "$TEXTBOOK" size-classes |
        sed 's/^    word payload = SLOTS/    for (volatile int i = 0; i < 500; i++) {} &/' >mm.c
    build_driver_around mm.c
    needs is_plain_build
    drive 0 --explain --speed counted -f coalesce.rep
    matches out '^  measured: A request takes [0-9]+ ns'
}
slow check a_loss_that_no_change_explains_is_still_named

# Each gap holds a free block of 96 bytes with its neighbours' tags, and the request needs 112.
a_hole_is_large_enough_only_without_its_tags() {
    needs is_64_bit
    course=2016
    design "$TEXTBOOK" growth wide
    printf 'a 0 1\na 1 80\na 2 1\nf 1\na 3 81\n' >tight.rep
    drive 0 --explain -c tight.rep
    lacks out 'although a hole'
    design reuse split free-list growth wide
    printf 'a 0 400\na 1 400\na 2 1\nf 0\nf 1\na 3 500\n' >apart.rep
    drive 0 --explain -c apart.rep
    says out '1 request grew the heap, by 528 bytes in all, although a hole was large enough'
}
slow check a_hole_is_large_enough_only_without_its_tags

a_suite_gets_at_most_60_lines() {
    course=2013
    design reuse split free-list
    set -- --speed counted -f coalesce.rep -f grow.rep -f alternate.rep -f tree.rep -f strings.rep -f random.rep
    drive 0 --explain "$@"
    [ "$(wc -l <out)" -le 60 ]
    equal "$(grep -c 'at the peak (line' out)" 1
    lacks out ' 0\.0%|variants/'
    matches out '^3\. .*, a (few lines|few functions|redesign)$'
    lacks out '^1\. slots'
    sed -n '/^Left to gain/,$p' out >advice
    lacks advice '.{81}'
    drive 0 --explain -V "$@"
    equal "$(grep -c 'at the peak (line' out) $(grep -c 'heap accesses a request' out)" '2 2'
}
slow check a_suite_gets_at_most_60_lines

the_time_limit_bounds_the_advice() {
    design "$TEXTBOOK"
    drive 0 --explain --time-limit 0.000001 -c coalesce.rep
    says out 'no time for --explain'
    lacks out 'Left to gain'
}
check the_time_limit_bounds_the_advice

each_change_has_a_drawing_in_the_manual() {
    sed -n 's/^.* {"\([a-z-]*\)",.*/\1/p' "$root/inspect/advice/tip_words.c" >names
    equal "$(wc -l <names | tr -d ' ')" "$(grep -c '^    CHANGE_' "$root/inspect/advice/changes.h")"
    while read -r name; do
        sed -n "/^### .$name.\$/,/^##/p" "$root/docs/advice.md" | grep -q '^```' || fail "$name has no drawing"
    done <names
}
check each_change_has_a_drawing_in_the_manual

other_designs_get_only_what_was_measured() {
    build_driver variant buddy
    drive 0 --explain --json -c random.rep
    equal "$(json has_model) $(json advice)" 'false []'
    says err 'does not reproduce this file'
    sh "$root/bench/advice/design" 4096 24 reuse split free-list | sed 's/= ((word)request + TAGS/= ((word)request + request \/ 4 + TAGS/' >mm.c
    build_driver_around mm.c
    drive 0 --explain --json -c coalesce.rep -c random.rep
    equal "$(json has_model) $(entry merge gain)" 'false no estimate'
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
    design reuse split free-list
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
