# shellcheck shell=sh
# What an instructor sets and hands out: rules, hints, hidden traces and the kit.
. "${root:?}/tests/harness.sh"
STARTER=$root/variants/starter.c

# handout SED_SCRIPT: the starter, and our config.h with that edit and a single trace of its own.
handout() {
    mkdir -p handout/traces
    cp "$STARTER" handout/mm.c
    printf 'a 0 1016\n' >handout/traces/own.rep
    sed "/^#define DEFAULT_TRACES/,/sqlite/c\\
#define DEFAULT_TRACES \"own.rep\", \"short1-bal.rep\"
$1" "$root/config.h" >handout/config.h
}

# It fails only on a request for 77777 bytes, and prints then.
picky_file() {
    sed 's/^    if (size == 0 || size > INTPTR/    if (size == 77777) return puts("printed-it"), (void *)8;\
&/' "$STARTER"
}

hide_two() {
    mkdir secret
    printf 'a 0 8\n' >secret/quokka.rep
    printf 'a 0 77777\n' >secret/wombat.rep
}

keeps_the_secret() {
    for file; do lacks "$file" 'quokka|wombat|77777|printed-it|secret/'; done
}

our_config_is_a_handout() {
    build_driver variant implicit
    handout 's/UTIL_POINTS 60/UTIL_POINTS 10/; s/SPEED_POINTS 40/SPEED_POINTS 0/; s/TRACE_POINTS 0/TRACE_POINTS 3/'
    drive 0 handout/mm.c --json own.rep
    equal "$(json score) $(json trace_points)" '12.922 3.000'
    drive 0 handout/mm.c --json
    beside=$(json score)
    says err 'Traces: the 2 that the handout lists, of which 1 are'
    cp "$STARTER" elsewhere.c
    drive 0 elsewhere.c --handout handout --json
    equal "$(json score)" "$beside"
    handout 's/(1 << 30)/4096/; s/TRACE_POINTS 0/TRACE_POINTS 3/'
    printf 'a 0 3000\nf 0\na 1 3000\n' >reuse.rep
    drive 1 handout/mm.c --json --brief own.rep reuse.rep
    equal "$(json score)" 3.000
    sed 's/"own.rep"/"gone.rep"/' handout/config.h >edited && mv edited handout/config.h
    drive 2 handout/mm.c
    says err 'the handout lists gone.rep'
}
check our_config_is_a_handout

an_unedited_copy_sets_nothing() {
    build_driver variant implicit
    cp "$root/tests/allocators/sample2002.c" mm.c
    grep -v 'HINTS\|STATIC_\|TRACE_POINTS' "$root/config.h" >config.h
    drive 0 mm.c "$SHORT"
    says out 'heap limit 20 MiB'
}
slow check an_unedited_copy_sets_nothing

a_courses_config_wins_over_the_starter() {
    needs is_unsanitized # which adds static data
    build_driver variant implicit
    cp "$STARTER" mm.c
    printf '#define %s\n' 'ALIGNMENT 8' 'UTIL_WEIGHT 1.0' 'STATIC_LIMIT 0' 'STATIC_PENALTY 7' >config.h
    printf 'a 0 8\n' >half.rep
    drive 0 mm.c --json half.rep
    equal "$(json score)" 50.000
    echo 'char one;' >>mm.c
    drive 0 mm.c --json half.rep
    equal "$(json score) $(json deduction)" '43.000 7.000'
}
check a_courses_config_wins_over_the_starter

hints_give_away_so_much() {
    needs have addr2line
    needs is_plain_build
    build_driver variant implicit
    cp "$root/docs/first-steps.c" mm.c
    set -- mm.c -c grow.rep --json --html page.html
    drive 1 "$@" --hints nothing
    lacks err 'request:|wrong:|suspects'
    drive 1 "$@" --hints what
    says err 'wrong:'
    for file in out err; do lacks $file 'line 158|mm\.c:[0-9]|"line": 158'; done
    drive 1 "$@" --hints line
    says err 'mm.c:158 in mm_free'
    for file in out err page.html; do lacks $file 'in place of `|"repair": ?\['; done
    drive 1 "$@"
    says out '"repair"'
    echo '#define HINTS "line"' >config.h
    echo '#define ALIGNMENT 8' >>config.h
    drive 1 "$@"
    says err 'Hints: line'
    lacks out '"repair"'
    echo '#define HINTS "all"' >config.h
    drive 2 "$@"
    says err 'config.h:1: HINTS is not one of'
    drive 2 --hints all
}
slow check hints_give_away_so_much

hidden_traces_count_unseen() {
    build_driver variant implicit
    hide_two
    printf 'a 0 1016\n' >open.rep
    handout 's/SPEED_POINTS 40/SPEED_POINTS 0/; s/UTIL_POINTS 60/UTIL_POINTS 100/'
    drive 0 handout/mm.c open.rep secret --json
    together=$(json score)
    drive 0 handout/mm.c open.rep --hidden secret -V --json --explain --html page.html
    equal "$(json score) $(json util) $(json hidden_passed)" "$together 0.992188 2"
    keeps_the_secret out err page.html

    picky_file >handout/mm.c
    drive 1 handout/mm.c open.rep --hidden secret -V -T -A --gradescope results.json --table table --hidden-report report
    says out 'Hidden traces: 1 of 2 passed'
    says out '"Autograded Score": 0.0'
    grep -v '"visibility": "hidden"' results.json >visible
    keeps_the_secret out err visible
    matches results.json '"hidden/wombat.rep", "status": "failed", "visibility": "hidden"'
    matches table '	no	.*hidden/wombat.rep'
    says report printed-it
    says report 'a 0 77777'

    echo 'a zero' >secret/quokka.rep
    drive 2 handout/mm.c open.rep --hidden secret --gradescope none.json
    absent none.json
    keeps_the_secret out err
}
check hidden_traces_count_unseen

our_allocators_cannot_be_handed_in() {
    build_driver variant implicit
    for name in tuned/tuned.c "$root/variants/explicit.c" ../classroom/pool/mallok.c; do
        echo "#include \"$name\"" >mm.c
        drive 1 mm.c "$SHORT"
        says err "which is the lab's own code"
    done
    cp "$root/variants/explicit.c" mm.c
    drive 0 mm.c "$SHORT"
    mkdir handout
    drive 1 mm.c --handout handout "$SHORT"
}
slow check our_allocators_cannot_be_handed_in

work_cannot_be_hidden_from_the_count() {
    needs is_unsanitized
    build_driver variant implicit
    { echo '#define JOIN(a, b) a##b' && echo '__attribute__((JOIN(no_, sanitize)("thread"))) void f(void) {}' && cat "$STARTER"; } >mm.c
    drive 1 mm.c --speed counted "$SHORT"
    says err 'mm.c cannot be counted, since it uses no_sanitize'
    { echo '__attribute__((no_sanitize("address"))) void f(void) { __asm__(""); }' && cat "$STARTER" &&
        echo 'void g(void) { mem_reset_brk(); }'; } >mm.c
    drive 0 mm.c --speed counted "$SHORT"
    says out 'Note: the file calls mem_reset_brk'
    says out 'Note: the file has assembly code'
}
check work_cannot_be_hidden_from_the_count

# run_block PAGE NUMBER [STATUS]: runs that block of commands from the manual.
run_block() {
    awk -v wanted="$2" '/^```/ { is_wanted = $0 == "```sh" && ++count == wanted; next } is_wanted' "$root/$1" >commands
    exits "${3:-0}" sh -e commands
}

holds_no_solution() {
    equal "$(cd "$1" && grep -rlE '^void \*(mm_|my_?)mall?oc\(.*\)$' . | grep -v '/courses/' | LC_ALL=C sort | tr '\n' ' ')" "$2"
}

a_class_is_taught_as_the_manual_says() {
    needs is_plain_build
    needs is_64_bit
    needs have unzip
    copy_lab .
    unset LAB_BUILDER
    for number in 1 2; do run_block docs/teaching.md $number; done
    cp docs/first-steps.c handout/answer.c
    run_block docs/teaching.md 3
    says out 'Left out of the kit, as an allocator besides the starter: answer.c'
    rm handout/answer.c
    run_block docs/teaching.md 4

    tar -xzf build/malloclab-kit.tar.gz
    holds_no_solution malloclab-kit './handout/mm.c ./lab/variants/starter.c ./mm.c '
    grep -rE 'variants/|first-steps|tuned' malloclab-kit/docs malloclab-kit/README.md >pointers || :
    lacks pointers .
    find malloclab-kit -name 'secret*' >found
    lacks found .
    exits 0 make -s -C malloclab-kit
    (cd malloclab-kit && ./mdriver --hidden ../hidden --json --explain --html page.html) >out 2>err
    in_kit=$(awk "BEGIN { printf \"%.1f\", $(json score) }")
    filled malloclab-kit/page.html

    mkdir -p autograder/submission export autolab
    unzip -q build/gradescope.zip -d autograder/source
    holds_no_solution autograder/source './handout/mm.c ./lab/variants/starter.c '
    matches autograder/source/settings '^--time-limit 400 --hints line --speed counted$'
    for folder in autograder/submission autolab; do cp variants/starter.c $folder/mm.c; done
    exits 0 sh autograder/source/run_autograder
    lacks out secret
    cp autograder/results/results.json out
    equal "$(json score)" "$in_kit"
    cp build/autograde.tar autolab
    cp build/autograde-Makefile autolab/Makefile
    exits 0 make -s -C autolab
    says out "\"Autograded Score\": $in_kit}"
    lacks out secret

    cp variants/starter.c export/ann.c
    sed 's/^    if (size == 0 || size > INTPTR/    if (size == 77777) return NULL;\
&/' variants/starter.c >export/bo.c
    echo 'a 0 77777' >hidden/secret2.rep
    run_block docs/teaching.md 5 1
    matches grades.csv '^export/bo.c,.*,30,hidden/secret2.rep: '
    lacks reports/bo.txt 'secret|77777'
    says reports.hidden/bo.txt 'a 0 77777'

    cp hidden/secret2.rep handout/renamed.rep
    exits 2 make -s kit HANDOUT=handout HIDDEN=hidden
    says err 'is not hidden'
}
slow check a_class_is_taught_as_the_manual_says

the_kit_takes_a_courses_files() {
    needs is_plain_build
    copy_lab lab
    unset LAB_BUILDER
    mkdir handout more
    cp "$root/tests/allocators/sample2002.c" handout/mm.c
    cp lab/build/builder handout/mdriver-ref
    printf '#define %s\n' 'ALIGNMENT 8' 'UTIL_WEIGHT 1.0' 'DEFAULT_TRACEFILES "listed.rep"' >handout/config.h
    cp "$SHORT" more/listed.rep
    cp "$SHORT" more/other.rep
    exits 0 make -s -C lab kit HANDOUT="$PWD/handout" TRACES="$PWD/more"
    says out 'Not run, since the handout does not list it: other.rep'
    tar -xzf lab/build/malloclab-kit.tar.gz
    absent malloclab-kit/handout/mdriver-ref malloclab-kit/handout/traces/other.rep
    cd malloclab-kit || exit
    exits 0 make -s
    drive 0 mm.c -v
    says out '100 points for utilization'
    says out listed.rep
    exits 0 ./mdriver --stress --effort 0
}
slow check the_kit_takes_a_courses_files
