# shellcheck shell=sh
# The project's own rules: those of ARCHITECTURE.md, and that its checks can fail.
. "${root:?}/tests/harness.sh"

no_files_depend_on_each_other_in_a_circle() {
    needs have nm
    needs have tsort
    nm -A -g -P "$LIBRARY" | awk '
        $3 == "U" { user[++count] = $1; wanted[count] = $2; next }
        { owner[$2] = $1 }
        END { for (i = 1; i <= count; i++) if (wanted[i] in owner) print user[i], owner[wanted[i]] }' |
        sed 's/[^ ]*\[//g; s/\]://g' >uses
    says uses 'infer_lists.c'
    exits 0 tsort uses
    lacks err .
}
check no_files_depend_on_each_other_in_a_circle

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
