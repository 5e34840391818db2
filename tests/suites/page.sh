# shellcheck shell=sh
# The web page: what it shows in a browser, and how it is written.
. "${root:?}/tests/harness.sh"
FITS=$root/traces/lecture/fits.rep

setup() {
    needs have addr2line
}

has_browser() {
    have chromium && have node
}

# in_browser CHECK [ARGUMENT]...: see tests/browser/checks.js.
in_browser() {
    needs has_browser
    node "$root/tests/browser/checks.js" chromium "$@"
    # The page is the same from every build, so one is enough for the second browser.
    if [ -n "$WITH_SLOW" ] && is_plain_build && have firefox-esr; then node "$root/tests/browser/checks.js" firefox "$@"; fi
}

# write_page STATUS ARGUMENT...: makes page.html and result.json.
write_page() {
    drive "$@" --html page.html --json
    mv out result.json
    says err 'Wrote page.html'
}

# The check names offsets, which are others at 32 bits.
follow_stores_of_short() {
    if is_64_bit; then in_browser storesMarkTheirLineAndWord; fi
}

describe_fits() {
    build_driver variant explicit
    drive 0 --steps --plot-data data -c "$FITS"
    mv out steps.txt
}

the_page_shows_what_steps_prints() {
    describe_fits
    write_page 0 -c "$FITS"
    in_browser agreesWithSteps
}
check the_page_shows_what_steps_prints

the_page_follows_stores_and_keys() {
    build_driver variant explicit
    write_page 0 -c "$FITS"
    in_browser showsEachStoreOnItsOwnHeap
    write_page 0 -c "$root/traces/random.rep" -c "$FITS"
    in_browser keysGoByBlockAndByLink
}
slow check the_page_follows_stores_and_keys

the_page_marks_a_store_into_a_payload() {
    needs is_64_bit
    cp "$root/docs/first-steps.c" mm.c
    build_driver_around mm.c
    write_page 1 -c "$root/traces/coalesce.rep"
    in_browser marksTheWrongStore
}
slow check the_page_marks_a_store_into_a_payload

# each_flag_is_in_its_word VARIANT [MASK VALUE]: a block is free if its header has that value in those bits.
each_flag_is_in_its_word() {
    needs have node
    build_driver variant "$1"
    shift
    sed '1,4d; 1200q' "$root/traces/random.rep" | awk '$1 != "f" { $3 = 100 + $3 % 1500 } 1' >mixed.rep
    write_page 0 -c mixed.rep
    node "$root/tests/browser/flags.js" page.html "$@"
}
for variant in implicit explicit segregated; do slow check each_flag_is_in_its_word $variant 1 0; done
slow check each_flag_is_in_its_word tuned 1 1
for variant in first-fit buddy pool canary; do slow check each_flag_is_in_its_word $variant; done

# Its stores come from another build, which inlines.
the_window_of_a_long_trace_does_too() {
    describe_fits
    { sed 1,4d "$FITS" && awk 'BEGIN { for (i = 0; i < 2000; i++) print "a 0 8\nf 0" }'; } >long.rep
    write_page 0 -c long.rep
    in_browser agreesWithSteps
    { sed 1,4d "$SHORT" && awk 'BEGIN { for (i = 0; i < 2000; i++) print "a 0 8\nf 0" }'; } >long.rep
    write_page 0 -c long.rep
    follow_stores_of_short
}
slow check the_window_of_a_long_trace_does_too

the_page_ties_words_to_lines_and_needs_no_mouse() {
    build_driver variant explicit
    write_page 0 -c "$SHORT" -c "$root/traces/short2-bal.rep"
    follow_stores_of_short
    in_browser worksByKeyboardOnALaptop
}
slow check the_page_ties_words_to_lines_and_needs_no_mouse

the_page_has_the_result_and_each_peak() {
    build_driver variant explicit
    write_page 0 --explain -f "$root/traces/random.rep" -f "$root/traces/strings.rep"
    in_browser showsTheResult
    in_browser longTracesOpenAtTheirPeak
}
slow check the_page_has_the_result_and_each_peak

the_page_follows_every_kind_of_request() {
    build_driver variant explicit
    printf '%s\n' 'a 0 100' 'w 0 50' 'a 1 0' 'f -1' 'r 2 40' 'w 0 10' 'r 2 0' 'f 0' 'f 1' \
        'a 18446744073709551615 8' 'w 18446744073709551615 8' >odd.rep
    write_page 0 -c odd.rep
    in_browser followsOddRequests
}
slow check the_page_follows_every_kind_of_request

the_page_makes_do_with_payloads() {
    build_driver variant buddy
    write_page 0 -c "$FITS"
    in_browser showsOnlyPayloads 'No layout that we know fits'
    link_path_without addr2line
    rm -f bin/llvm-symbolizer
    PATH=$PWD/bin write_page 0 -c "$FITS"
    in_browser showsOnlyPayloads 'since none of addr2line .* is installed'
}
slow check the_page_makes_do_with_payloads

a_huge_heap_is_not_followed_word_by_word() {
    needs is_64_bit
    build_driver variant explicit
    printf 'a 0 700000000\na 1 8\nf 0\n' >huge.rep
    write_page 0 -d 0 -c huge.rep
    says page.html 'the heap is too large'
    in_browser survivesEveryKey page.html
}
slow check a_huge_heap_is_not_followed_word_by_word

a_copy_that_behaves_differently_is_not_shown() {
    needs is_plain_build
    cat >mm.c <<'END'
#include "memlib.h"
#include "mm.h"
#ifdef __OPTIMIZE__
enum { SPARE = 15 };
#else
enum { SPARE = 31 };
#endif
int mm_init(void) { return 0; }
void *mm_malloc(size_t size) { return mem_sbrk((size + SPARE) & ~15); }
void mm_free(void *block) { (void)block; }
END
    build_driver_around mm.c
    write_page 0 -c "$FITS"
    in_browser showsOnlyPayloads 'behaves differently'
}
slow check a_copy_that_behaves_differently_is_not_shown

a_static_struct_is_not_taken_for_an_array() {
    build_driver variant tuned
    drive 0 -c "$SHORT" --steps --html page.html
    for file in out page.html; do
        matches $file 'byte [0-9]+ of heap'
        lacks $file 'heap\[[0-9]+\]'
    done
}
slow check a_static_struct_is_not_taken_for_an_array

the_page_opens_at_a_failure() {
    sed '/\*footer(bp) = size;/d' "$root/bench/diagnosis/allocators/segregated_offsets.c" >mm.c
    build_driver_around mm.c
    write_page 1 -f "$root/traces/coalesce.rep" -f "$root/traces/strings.rep"
    in_browser opensAtTheFailure
}
slow check the_page_opens_at_a_failure

every_kind_of_failure_gets_a_page() {
    needs has_browser
    # shellcheck disable=SC2013 # a list of plain names
    for fault in $(awk '/^enum fault/ { inside = 1; next } /^\};/ { inside = 0 } inside { print $1 }' \
        "$root/tests/allocators/faulty.c" | tr -d ,); do
        build_faulty "$fault"
        launch ./mdriver -s 0.5 -c "$root/tests/data/faults.rep" --html "$fault.html" >out 2>err || equal $? 1
    done
    set -- ./*.html
    [ $# -gt 20 ]
    cp "$1" page.html
    in_browser survivesEveryKey "$@"
}
slow check every_kind_of_failure_gets_a_page

every_course_gets_a_page() {
    needs is_64_bit
    needs has_browser
    for source in "$root"/tests/allocators/courses/*.c; do
        build_driver_around "$source"
        drive 0 -c "$SHORT" --html "${source##*/}.html"
        lacks "${source##*/}.html" '"obstacle"'
    done
    cp "${source##*/}.html" page.html
    in_browser survivesEveryKey ./*.c.html
}
slow check every_course_gets_a_page

text_stays_text_on_the_page() {
    text='</script><!--<img src=x>&amp;'
    name=$(printf '%s' "$text" | tr -d /)
    { cat "$root/variants/starter.c" && printf '/* %s \377 */\n' "$text"; } >"$name.c"
    cp "$SHORT" "$name.rep"
    build_driver_around "$name.c"
    write_page 0 -c "$name.rep"
    in_browser keepsTextAsText "$text"
}
slow check text_stays_text_on_the_page

ten_times_the_requests_make_no_larger_page() {
    build_driver variant segregated
    for scale in 1 10; do
        sh "$root/scripts/generate" strings 1 $scale >trace.rep
        drive 0 -c trace.rep --html $scale.html
    done
    [ "$(wc -c <10.html)" -lt $(($(wc -c <1.html) * 101 / 100)) ]
    [ $(($(wc -c <1.html) * 14)) -lt 8000000 ]
}
slow check ten_times_the_requests_make_no_larger_page

the_page_overwrites_only_a_page() {
    build_driver variant explicit
    cp "$SHORT" trace
    echo '#define SIZE 8' >sizes.inc
    for path in trace sizes.inc new.c new.rep . missing/page.html; do
        drive 2 -c trace --html $path
        matches err "would overwrite|the name of the page|$path: cannot write"
        lacks out 'is correct'
    done
    cmp "$SHORT" trace
    says sizes.inc SIZE
    absent new.c new.rep
    drive 0 -c trace --html page.html
    drive 0 -c "$FITS" --html page.html
    says page.html '"name": "fits.rep"'
    equal "$(echo page*) $(tail -n 1 page.html)" 'page.html </html>'
    needs test -w /dev/full
    drive 2 -c trace --html /dev/full
    says err '/dev/full: cannot write'
}
check the_page_overwrites_only_a_page

compare_puts_heaps_side_by_side() {
    export CFLAGS="$FLAGS"
    cp "$root/variants/starter.c" mine
    for refused in '--html mine' '--html new.c' '--html out.csv' '--html page.html --totals' '--map phases.rep'; do
        # shellcheck disable=SC2086 # a list of words
        exits 2 sh "$root/scripts/compare" -o out.csv $refused implicit
    done
    cmp "$root/variants/starter.c" mine
    absent out.csv page.html
    echo 'not C' >broken.c
    exits 1 sh "$root/scripts/compare" -o out.csv -f "$FITS" --html page.html implicit:first broken.c implicit:next implicit:best
    says err 'broken.c is not on the page'
    in_browser putsHeapsSideBySide
}
slow check compare_puts_heaps_side_by_side

a_source_in_utf16_keeps_its_text() {
    needs have iconv
    needs have addr2line
    iconv -f UTF-8 -t UTF-16 "$root/tests/allocators/sample2002.c" >mm.c
    build_driver_around mm.c
    drive 0 --html page.html -c "$SHORT"
    says page.html 'int mm_init(void)'
}
check a_source_in_utf16_keeps_its_text
