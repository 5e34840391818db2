# shellcheck shell=sh
# What other programs read: the counted speed, the courses' own forms, Gradescope and Autolab.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/tests/allocators
FAULTS=$root/tests/data/faults.rep
TAB=$(printf '\t')

counting_repeats_and_sees_a_search() {
    build_driver variant implicit
    drive 0 --speed counted --json "$root/traces/random.rep"
    is_json
    mv out first
    drive 0 --speed=counted --json "$root/traces/random.rep"
    cmp out first
    searching=$(json work)
    drive 0 "$root/variants/segregated.c" --speed counted --json "$root/traces/random.rep"
    [ "$searching" -gt $((5 * $(json work))) ]
    drive 0 --json "$SHORT"
    lacks out work
    drive 2 --speed guessed
}
check counting_repeats_and_sees_a_search

# copied_work BYTES: of a block that is moved once.
copied_work() {
    printf 'a 0 %d\na 1 8\nr 0 %d\n' "$1" $((2 * $1)) >copy.rep
    drive 0 --speed counted --json copy.rep
    json work
}
eight_bytes_copied_are_one_unit() {
    build_driver variant implicit
    equal $(($(copied_work 320000) - $(copied_work 160000))) 20000
}
slow check eight_bytes_copied_are_one_unit

# The same loads and stores, on lines of the cache that are far apart or all the same.
walk_work() {
    sed "/^int mm_init/{n;s/{/{ volatile char *all = mem_sbrk(1 << 22); unsigned at = 1; \\
        for (int i = 0; i < 20000; i++) at = at * 1664525 + 1013904223, (void)all[(at >> 10) \\& $1];/;}" \
        "$root/variants/starter.c" >walker.c
    drive 0 walker.c --speed counted --json "$SHORT"
    json work
}
a_scattered_walk_costs_more() {
    build_driver variant implicit
    near=$(walk_work 0x3fff)
    [ "$near" -lt 100000 ]
    [ "$(walk_work 0x3ffff)" -gt $((5 * near)) ]
    [ "$(walk_work 0x3fffff)" -gt $((20 * near)) ]
}
slow check a_scattered_walk_costs_more

# work_with COPY [LEVEL]: of the starter, with that statement for its memcpy of n bytes.
work_with() {
    sed "s|memcpy(moved, .*|size_t n = old_size; char *restrict to = moved; char *restrict from = payload; $1|" \
        "$root/variants/starter.c" | sed 's/^void \*mm_realloc/void copy(char *restrict to, char *restrict from, size_t n) \
        { for (size_t i = 0; i < n; i++) to[i] = from[i]; }\
        struct page { char bytes[4000]; };\
        &/' >copier.c
    printf 'a 0 400000\nr 0 800000\n' >copy.rep
    CFLAGS="$FLAGS ${2:-}" drive 0 copier.c --speed counted --json copy.rep
    lacks err 'cc1|Build: counted'
    json work
}
is_within_twice() {
    [ "$1" -lt $((2 * $2)) ] || fail "$1 is over twice $2"
    [ "$2" -lt $((2 * $1)) ] || fail "$1 is under half of $2"
}
a_copy_costs_what_the_optimized_code_does() {
    build_driver variant implicit
    usual=$(work_with 'memcpy(to, from, n);')
    is_within_twice "$usual" 50000
    is_within_twice "$(work_with 'copy(to, from, n);')" "$usual"
    is_within_twice "$(work_with 'copy(to, from, n);' -Os)" "$usual"
    is_within_twice "$(work_with 'while (n) n -= 4000, *(struct page *)(to + n) = *(struct page *)(from + n);')" "$usual"
    # This one no compiler may improve.
    [ "$(work_with 'while (n--) ((volatile char *)to)[n] = from[n];')" -gt $((10 * usual)) ]
}
check a_copy_costs_what_the_optimized_code_does

# with_atomics [STATEMENT]: writes mm.c, whose mm_init uses them.
with_atomics() {
    { cat "$SAMPLES/atomic.h" && sed "/^int mm_init/{n;s/{/{ use_atomics(); ${1:-}/;}" "$root/variants/starter.c"; } >mm.c
    build_driver variant implicit
}
atomics_are_counted_and_watched() {
    with_atomics
    drive 0 "$root/variants/starter.c" --speed counted --json "$SHORT"
    without=$(json work)
    drive 0 mm.c --speed counted --json "$SHORT"
    [ "$(json work)" -gt $((without + 30)) ]
    needs have addr2line
    with_atomics 'atomic_fetch_add((_Atomic int *)mem_heap_lo() + 2, 1);'
    drive 1 mm.c -c "$SHORT"
    matches out "^  1\. mm\.c:$(grep -n mem_heap_lo mm.c | sed 's/:.*//;q') in mm_init"
}
check atomics_are_counted_and_watched

atomics_that_need_a_library_get_it() {
    needs is_plain_build
    needs can_preload
    with_atomics 'static _Atomic struct { long a, b, c; } big, other; big = other; static _Atomic double d; d += 1;'
    drive 0 mm.c --speed counted "$SHORT"
}
slow check atomics_that_need_a_library_get_it

a_compiler_that_crashes_still_counts() {
    needs is_plain_build
    needs cc_is_gcc
    printf '#!/bin/sh\ncase $* in *-fenable-tree*) echo "cc1: internal compiler error" && exit 4 ;; esac\nexec cc "$@"\n' >gcc
    chmod +x gcc
    build_driver variant implicit
    CC=$PWD/gcc drive 0 "$root/variants/starter.c" --speed counted "$SHORT"
    says out 'Build: counted before its loops are optimized'
}
slow check a_compiler_that_crashes_still_counts

# with_statics BYTES: builds the 2016 sample with so many in all, and with a call of mmap.
with_statics() {
    build_driver_around "$SAMPLES/sample2016.c"
    drive 0 --json -c "$SHORT"
    { cat "$SAMPLES/sample2016.c" && echo "char table[$1 - $(json static_bytes)];" &&
        echo '#include <sys/mman.h>' && echo 'void *more(void) { return mmap(0, 1, 0, 0, -1, 0); }'; } >mm.c
    build_driver_around mm.c
}
statics_cost_what_the_course_takes_off() {
    with_statics 168
    printf '%s\n' 1 1 2 0 'a 0 4000' 'f 0' >full.rep
    set -- --reference-kops 1 full.rep
    drive 0 --json "$@"
    is_json
    index=$(sed -n 's|^Perf index.* = \([0-9]*\)/100|\1|p' err)
    equal "$(json static_bytes) $(json libc_calls) $(json deduction) $(json score)" "168 [mmap] 5.000 $((index - 5)).000"
    says err 'Static data: 168 bytes; the course allows 128, and takes off 5.00 points'
    says err "Use of libc's allocator: calls mmap"
    drive 0 -g -A --gradescope results.json "$@"
    says out "Score after the deduction for static data: $((index - 5)).0"
    says out "perfidx:$((index - 5))"
    says out "Score\": $((index - 5)).0}, \"scoreboard\": [$index.0, -5, "
    matches results.json "^  \"score\": $((index - 5)).0,"
    says results.json 'Static data: 168 bytes'
    # The course's script takes the deduction from its second run.
    drive 0 --stock -A "$@"
    says out "Score\": $index.0}, \"scoreboard\": [$index.0, 0, "
    drive 0 --json --course 2013 "$@"
    equal "$(json deduction)" 0.000
    says err 'Static data: 168 bytes, which the score does not count'
}
check statics_cost_what_the_course_takes_off

the_handout_says_whether_it_deducts() {
    with_statics 9000
    for case in '20.000 queryGlobalSpaceUsage();' '0.000 '; do
        echo '#define ALIGNMENT 16' >config.h
        echo "int main(void) { ${case#* } }" >mdriver.c
        build_driver_around mm.c
        drive 0 --json "$SHORT"
        equal "$(json deduction)" "${case%% *}"
    done
}
slow check the_handout_says_whether_it_deducts

a_limit_on_files_changes_no_report() {
    needs have addr2line
    build_faulty WRONG_ASSERTION
    drive 1 "$FAULTS"
    says out 'suspects'
    mv out unlimited
    # In blocks of 512 or 1024 bytes. Neither is a whole number of pages.
    for blocks in 204801 16001; do
        (ulimit -f $blocks && drive 1 "$FAULTS")
        cmp out unlimited
    done
    (ulimit -f 200 && drive 2 "$root/variants/starter.c" --bits "$(is_64_bit && echo 64 || echo 32)" "$SHORT")
    says err 'the limit on the size of a file (ulimit -f) is too low'
    (ulimit -f 8 && drive 2 --brief --html page.html "$FAULTS")
    says err 'page.html: cannot write'
    absent page.html page.html.*
}
check a_limit_on_files_changes_no_report

options_come_from_the_environment() {
    build_driver variant implicit
    cp "$SHORT" 'a b.rep'
    MDRIVER_OPTIONS="-g -f 'a b.rep' -v" drive 0 --max-heap 1M
    says out 'correct:1'
    says out '  a b.rep'
    MDRIVER_OPTIONS='--max-heap 1M' drive 0 --max-heap 2M -c "$SHORT"
    says out 'heap limit 2 MiB'
    MDRIVER_OPTIONS='--stuck' drive 2
    says err 'MDRIVER_OPTIONS: unknown option --stuck'
    MDRIVER_OPTIONS='-f "a' drive 2
    says err 'MDRIVER_OPTIONS: a quote is not closed'
}
check options_come_from_the_environment

each_edition_has_its_stock_forms() {
    ALIGNMENT=16 build_driver variant explicit
    printf '%s\n' 2 1 2 0 'a 0 4000' 'f 0' >util.rep
    drive 0 --stock --course 2002 -vg "$SHORT"
    equal "$(sed -n 2,3p out)" "$(printf 'Results for mm malloc:\ntrace  valid  util     ops      secs  Kops')"
    matches out '^ 0       yes +[0-9]+%      10  0\.[0-9]{6} *[0-9]+$'
    matches out '^Perf index = [0-9]+ \(util\) \+ 40 \(thru\) = [0-9]+/100$'
    lacks out 'Utilization|Rules'
    drive 0 --stock --course 2013 -A util.rep "$SHORT"
    matches out '^ u yes +[0-9]+%      --        --    -- util.rep$'
    matches out '^ 2  1 +[0-9]+%      10  0\.'
    matches out '"Autograded Score": [0-9]+\}, "scoreboard": \[([0-9]+, ){3}[0-9]+\]\}$'
    drive 0 --stock --course 2016 -T -O --reference-kops 1 util.rep
    says out "valid${TAB}thru?${TAB}util?${TAB}util${TAB}ops${TAB}msecs${TAB}Kops/s${TAB}trace"
    matches out "^1${TAB}0${TAB}1${TAB}[0-9.]+${TAB}2$TAB"
    matches out "^Avg$TAB$TAB${TAB}[0-9]+\\.[0-9]$TAB$TAB$TAB\$"
    says out 'Perf index = 60.0 (util) + 40.0 (thru) = 100.0/100'
    drive 0 --stock --course 2016 -c util.rep
    says out ' => correct.'
    drive 2 --stock -g missing.rep "$SHORT"
    lacks out perfidx
}
check each_edition_has_its_stock_forms

the_checkpoint_has_its_own_rules() {
    ALIGNMENT=16 build_driver variant explicit
    for flag in -p -C; do
        drive 0 --course 2016 $flag --reference-kops 1 "$SHORT"
        says out 'Checkpoint Perf index = 20 (util) + 80 (thru) = 100/100'
    done
    drive 0 -C "$SHORT"
    says out 'these rules have no checkpoint'
    mkdir term
    printf '#define %s\n' 'UTIL_WEIGHT .6' 'MAX_SPEED_RATIO .9' 'UTIL_WEIGHT_CHECKPOINT .3' 'MAX_SPEED_RATIO_CHECKPOINT .05' \
        'MAX_SPACE_CHECKPOINT .01' >term/config.h
    echo 'int main(void) { puts("Perf index = AUTORESULT_STRING="); }' >term/mdriver.c
    cp "$SAMPLES/sample2016.c" term/mm.c
    build_driver_around term/mm.c
    drive 0 -C --stock -A --reference-kops 1 "$SHORT"
    says out 'Checkpoint Perf index = 30.0 (util) + 70.0 (thru) = 100.0/100'
    matches out '^AUTORESULT_STRING=1:100:[0-9]+:[0-9]+$'
}
slow check the_checkpoint_has_its_own_rules

a_failure_is_a_result() {
    build_faulty WRONG_ASSERTION
    drive 1 --brief --course 2013 "$FAULTS"
    says out 'ERROR [trace 0, line '
    drive 0 --brief --course 2013 --stock "$FAULTS"
    says out "ERROR [trace $FAULTS, line "
    says out 'Terminated with 1 errors'

    printf 'a 0 8\n' >'<b>.rep'
    drive 1 --gradescope results.json "$FAULTS" "$FAULTS"
    says out 'Terminated with 2 errors'
    mv results.json out
    is_json
    equal "$(json score)" 0.0
    equal "$(grep -c '"status": "failed", "output_format": "text"' out)" 2
    matches out 'mm_malloc aborted.*faulty\.c:[0-9]+'
    says out 'the same as in faults.rep'
    drive 2 --gradescope results.json missing.rep "$SHORT"
    [ ! -e results.json ]
    drive 2 --gradescope '<b>.rep' '<b>.rep'
    says err 'would overwrite the trace'
}
check a_failure_is_a_result

the_whole_run_has_a_limit() {
    build_faulty SEARCH_STANDS_STILL
    drive 1 -s 0 --time-limit 0.1 "$FAULTS"
    says out 'mm_malloc hung'
}
check the_whole_run_has_a_limit

# as_a_job FOLDER COMMAND...: within Autolab's limits of 100 MiB a file and 100 processes, on a machine
# with many cores. Root has no limit on processes, and another user has some running already.
as_a_job() (
    cd "$1"
    shift
    set -- env LD_PRELOAD="$test_folder/many_cores" "$@"
    unset LAB_BUILDER
    if [ "$(id -u)" != 0 ]; then
        exec prlimit --fsize=104857600 --nproc=$(($(ps -L -U "$(id -u)" | wc -l) + 100)) "$@"
    fi
    user=$((50000 + test_number))
    chown -R $user .
    chmod a+x "${root%/*}"
    exec prlimit --fsize=104857600 --nproc=100 setpriv --reuid=$user --regid=$user --clear-groups \
        env HOME="$PWD" TMPDIR="$PWD" "$@"
)

# drivers_in BUNDLE: how many have been compiled there.
drivers_in() {
    find "$1" -name 'libdriver*.a' | grep -c .
}

# A pointer is cut to 32 bits, which outside a job makes the driver try the other word size.
cutting_file() {
    sed 's/return block + HEADER_SIZE;/return (void *)(size_t)(unsigned)(size_t)(block + HEADER_SIZE);/' "$root/variants/starter.c"
}

make_bundle() {
    needs can_preload
    needs have unzip
    needs have prlimit
    needs have setpriv
    compile many_cores -shared -fPIC -ldl
    mkdir -p "the handout/traces"
    cp "$SAMPLES/sample2002.c" "the handout/mm.c"
    cp "$FAULTS" "$SHORT" "the handout/traces"
    printf '#define %s\n' 'ALIGNMENT 8' 'UTIL_WEIGHT 1.0' 'DEFAULT_TRACEFILES "faults.rep", "short1-bal.rep"' >"the handout/config.h"
    copy_lab lab
    exits 0 lab_make -C lab "$1" HANDOUT="$PWD/the handout" OPTIONS='-s 0.5 --speed counted'
    says out 'Traces: the 2 that the handout lists'
}

# submit_to_gradescope NAME: standard input is the file. The results are left in out.
submit_to_gradescope() {
    rm -rf autograder/submission
    mkdir autograder/submission
    cat >"autograder/submission/$1"
    exits 0 as_a_job autograder ./run_autograder
    [ "$(wc -c <out)" -lt 800000 ]
    cp autograder/results/results.json out
    is_json
}

the_gradescope_bundle_always_answers() {
    make_bundle gradescope
    mkdir autograder
    unzip -q lab/build/gradescope.zip -d autograder/source
    [ -x autograder/source/setup.sh ]
    cp -p autograder/source/run_autograder autograder
    exits 0 as_a_job autograder sh source/lab/scripts/platforms/grade prepare
    submit_to_gradescope 'mm (1).c.txt' <"$root/variants/starter.c"
    equal "$(grep -c '"status": "passed"' out)" 2
    says out "{\"name\": \"Utilization\", \"value\": $(json score)}"
    matches out 'Static data: 0 bytes.u000aUse of libc.s allocator: none'
    cutting_file | submit_to_gradescope mm.c
    matches out '"status": "failed".*suspects.*mm\.c:[0-9]+ in mm_malloc'
    equal "$(drivers_in autograder)" 1
    # Long errors, since clang stops after twenty.
    awk 'BEGIN { for (i = 1; i <= 15000; i++) printf "%s <b>\377%s", i % 1000 == 1 ? "#error" : "", i % 1000 ? "" : "\n" }' |
        submit_to_gradescope mm.c
    matches out '"name": "build", "status": "failed".*mm\.c:1:.*bytes left out'
    { echo '#include <stdio.h>' && sed '/^int mm_init/{n;s/{/{ for (;;) puts("flood");/;}' "$root/variants/starter.c"; } |
        submit_to_gradescope mm.c
    equal "$(grep -c '"status": "failed".*mm_init hung' out)" 2
    echo pdf | submit_to_gradescope 'a".pdf'
    says out 'Not graded: no mm.c'
    (cd autograder && CC=no-such-compiler exits 2 ./run_autograder)
    absent autograder/results/results.json
}

gets_no_points() {
    exits 0 as_a_job autolab make
    equal "$(tail -n 1 out)" '{"scores": {"Autograded Score": 0.0}, "scoreboard": [0.0, 0, 0, 0.0]}'
}

# Its handout asks for 32 bits where they can be had.
the_autolab_bundle_always_answers() {
    mkdir "the handout"
    ! can_run_32_bit || echo 'CFLAGS = -O2 -m32' >"the handout/Makefile"
    make_bundle autolab
    mkdir autolab
    cp lab/build/autograde.tar autolab
    cp lab/build/autograde-Makefile autolab/Makefile
    { cat "$root/variants/starter.c" && echo '_Atomic int table[1000]; void count(void) { table[1]++; }'; } >mm.c
    tar -cf autolab/handin.tar mm.c
    exits 0 as_a_job autolab make
    tail -n 1 out | grep -E '^\{"scores": \{"Autograded Score": [1-9][0-9.]+\}, "scoreboard": \[[^:]*\]\}$'
    says out 'Static data: 4000 bytes'
    sed 's/return block + HEADER_SIZE;/return block + 1;/' "$root/variants/starter.c" >autolab/mm.c
    gets_no_points
    matches out '^  1\. mm\.c:[0-9]+ in mm_malloc'
    { cat "$root/variants/starter.c" && echo 'char table[110 << 20] = {1};'; } >autolab/mm.c
    gets_no_points
    echo oops >autolab/mm.c
    gets_no_points
    equal "$(drivers_in autolab)" 1
    exits 2 lab_make -C lab autolab
    says err 'needs HANDOUT=DIR'
    exits 2 lab_make -C lab autolab HANDOUT="$PWD/the handout" OPTIONS=--stuck
    says err 'OPTIONS: unknown option --stuck'
}
slow check the_gradescope_bundle_always_answers
slow check the_autolab_bundle_always_answers
