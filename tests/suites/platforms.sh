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

# The bundle builds its own driver. It is given the libraries that are built already.
spare_the_build() {
    mkdir -p "$1/lab/build"
    cp -P "$root/build/libraries" "$1/lab/build"
}

make_bundle() {
    needs can_preload
    needs have unzip
    mkdir -p "the handout/traces"
    cp "$SAMPLES/sample2002.c" "the handout/mm.c"
    cp "$FAULTS" "$SHORT" "the handout/traces"
    printf '#define %s\n' 'ALIGNMENT 8' 'UTIL_WEIGHT 1.0' 'DEFAULT_TRACEFILES "faults.rep", "short1-bal.rep"' >"the handout/config.h"
    copy_lab lab
    exits 0 lab_make -C lab "$1" HANDOUT="$PWD/the handout" OPTIONS='--brief -s 0.5'
    says out 'Traces: the 2 that the handout lists'
}

# submit_to_gradescope NAME: standard input is the file. The results are left in out.
submit_to_gradescope() {
    rm -rf autograder/submission
    mkdir autograder/submission
    cat >"autograder/submission/$1"
    (cd autograder && exits 0 ./run_autograder)
    [ "$(wc -c <autograder/out)" -lt 800000 ]
    cp autograder/results/results.json out
    is_json
}

the_gradescope_bundle_always_answers() {
    make_bundle gradescope
    mkdir autograder
    unzip -q lab/build/gradescope.zip -d autograder/source
    [ -x autograder/source/setup.sh ]
    cp -p autograder/source/run_autograder autograder
    spare_the_build autograder/source
    submit_to_gradescope 'mm (1).c.txt' <"$root/variants/starter.c"
    equal "$(grep -c '"status": "passed"' out)" 2
    says out "{\"name\": \"Utilization\", \"value\": $(json score)}"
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

the_autolab_bundle_always_answers() {
    make_bundle autolab
    mkdir autolab
    cp lab/build/autograde.tar autolab
    cp lab/build/autograde-Makefile autolab/Makefile
    (cd autolab && tar -xf autograde.tar && spare_the_build .autograder)
    cp "$root/variants/starter.c" mm.c
    tar -cf autolab/handin.tar mm.c
    exits 0 sh -c 'cd autolab && make'
    tail -n 1 out | grep -E '^\{"scores": \{"Autograded Score": [1-9][0-9.]+\}, "scoreboard": \[[^:]*\]\}$'
    echo oops >autolab/mm.c
    exits 0 sh -c 'cd autolab && make'
    equal "$(tail -n 1 out)" '{"scores": {"Autograded Score": 0.0}, "scoreboard": [0.0, 0, 0, 0.0]}'
    exits 2 lab_make -C lab autolab
    says err 'needs HANDOUT=DIR'
    exits 2 lab_make -C lab autolab HANDOUT="$PWD/the handout" OPTIONS=--stuck
    says err 'OPTIONS: unknown option --stuck'
}
slow check the_gradescope_bundle_always_answers
slow check the_autolab_bundle_always_answers
