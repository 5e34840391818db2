# shellcheck shell=sh
# The project's own rules: those of ARCHITECTURE.md, and that its checks can fail.
. "${root:?}/tests/harness.sh"

# A folder may include only itself and those before it. ARCHITECTURE.md has the same order.
LAYERS='driver/support driver/trace driver/heap driver/replay driver/score driver/command driver/report driver
    launch/support launch/course launch/build launch/heap launch/subject launch/command launch/run launch/report launch
    inspect/source inspect/watch inspect/diagnose inspect/stress inspect/checker inspect/advice inspect/page inspect'

# Prints each #include that breaks the order, below the working directory.
upward_includes() {
    find driver launch inspect -name '*.[ch]' -exec grep -H '^#include ".*/' {} + | awk -v layers="$(echo "$LAYERS" | tr '\n' ' ')" '
        function folder(path) { sub(/\/[^\/]*$/, "", path); return path }
        BEGIN { for (i = split(layers, names); i > 0; i--) rank[names[i]] = i }
        {
            split($0, parts, /:#include "|"/)
            from = folder(parts[1])
            to = folder(parts[2])
            if (!(from in rank) || !(to in rank) || rank[to] > rank[from])
                print parts[1], parts[2]
        }'
}

folders_include_only_those_before_them() {
    mkdir -p driver/trace launch inspect
    printf '#include "%s.h"\n' driver/support/support launch/relaunch driver/score/score >driver/trace/a.c
    equal "$(upward_includes | tr '\n' ,)" 'driver/trace/a.c launch/relaunch.h,driver/trace/a.c driver/score/score.h,'
    equal "$(cd "$root" && upward_includes)" ''
    equal "$(grep '^#include "' "$root/mdriver.c" "$root/memlib.c" | grep -cE 'launch/|inspect/')" 0
}
check folders_include_only_those_before_them

# Each file is compiled by itself here. In a unit, two static variables of one name would become one.
files_form_no_circle_and_share_no_static() {
    needs have nm
    needs have tsort
    for file in $(cd "$root" && find driver launch inspect -name '*.c' ! -name alone.c); do
        mkdir -p "${file%/*}"
        $CC -D_GNU_SOURCE -I"$root" '-DEACH_COURSE=COURSE(lab,lab)' -c "$root/$file" -o "$file.o"
    done
    find . -name '*.o' -exec nm -A -P {} + >symbols
    awk '$3 == "U" { user[++count] = $1; wanted[count] = $2 } $3 ~ /^[TDBR]$/ { owner[$2] = $1 }
        END { for (i = 1; i <= count; i++) if (wanted[i] in owner) print user[i], owner[wanted[i]] }' symbols >uses
    says uses infer_lists.c
    exits 0 tsort uses
    lacks err .
    awk '$3 ~ /^[bd]$/ && $2 !~ /\.|^[A-Z_]*$/ { sub(/\/[^\/]*$/, "", $1); print $1, $2 }' symbols | sort >statics
    says statics './driver/replay run'
    equal "$(uniq -d statics)" ''
}
slow check files_form_no_circle_and_share_no_static

# utilizations DRIVER ARGUMENT...
utilizations() {
    launch "$@" -T | awk -F '\t' '$2 == "yes" { printf "%s ", $3 }'
}

the_core_stands_alone() {
    copy_lab lab
    rm -r lab/launch lab/inspect lab/build lab/courses lab/scripts
    [ "$(cd lab && find mdriver.c memlib.c driver -type f -exec cat {} + | wc -l)" -le 5000 ]
    # shellcheck disable=SC2046,SC2086 # lists of words
    (cd lab && $CC $FLAGS ${LDFLAGS:-} -I. mdriver.c memlib.c mm.c $(find driver -name '*.c') -lm -o ../core)
    build_driver variant tuned
    cd lab || exit
    found=$(utilizations ../core -f short1-bal.rep -f grow.rep)
    equal "$(echo "$found" | wc -w | tr -d ' ')" 3
    equal "$found" "$(utilizations ../mdriver -f short1-bal.rep -f grow.rep)"

    cp tests/allocators/faulty.c mm.c
    lab_make mdriver
    choose_fault FREE_OF_NULL
    drive 1 --json -c traces/checks/free-null.rep
    equal "$(json kind) $(json score)" 'crash 0.000'
    says err 'mm_free crashed'
}
check the_core_stands_alone

# Under `set -e`, a command that fails before && or after ! stops nothing.
lost_checks() {
    awk '/^[a-z_0-9]+\(\) \{$/ { inside = 1 } /^\}/ { inside = 0 }
        suspect && !/^(\}|    (fi|done|esac|;;|\)))/ { print suspect }
        { suspect = "" }
        inside && /^ +(\[ |! |(says|matches|lacks|equal|grep|cmp|drive|exits|run) )/ && !/\|\|/ {
            bare = $0
            gsub(/"[^"]*"|\047[^\047]*\047/, "", bare)
            if (bare ~ /&&|^ +! /)
                suspect = FILENAME ":" FNR
        }' "$@"
}

no_check_is_lost_to_set_e() {
    printf '%s\n' 'sample() {' '    [ -s out ] && [ ! -s err ]' '    ! grep -q x out' '    cmp a b' '}' >sample.sh
    equal "$(lost_checks sample.sh | tr '\n' ' ')" 'sample.sh:2 sample.sh:3 '
    equal "$(lost_checks "$root"/tests/suites/*.sh)" ''
}
check no_check_is_lost_to_set_e

# run_sample [MAKE_ARGUMENT]...: a lab with the user's files in it, and a suite that nothing lists.
run_sample() {
    copy_lab lab
    rm lab/tests/suites/*
    echo 'not C' | tee lab/mm.c lab/my_mm.c >lab/traces/mine.rep
    cat >lab/tests/suites/new.sh <<'END'
. "${root:?}/tests/harness.sh"
is_clean() { absent "$root/my_mm.c" "$root/traces/mine.rep"; says "$root/mm.c" MM_VARIANT_SOURCE; }
loses_an_exit() { : "$(fail inside)"; }
check is_clean
slow check true
check needs false
check lacks missing.txt anything
check loses_an_exit
check json missing
END
    status=$1
    shift
    exits "$status" lab_make -C lab --no-print-directory "$@"
}

the_harness_counts_what_happens() {
    run_sample 2 test TEST=
    equal "$(tail -n 2 out | tr '\n' ,)" '1 skipped,1 passed, 3 failed,'
    run_sample 2 test-all TEST=
    says out '2 passed, 3 failed'
    run_sample 0 test TEST=true
    says out '1 passed, 0 failed'
    run_sample 2 test TEST=is_cle
    says out 'No test matches'
}
check the_harness_counts_what_happens
