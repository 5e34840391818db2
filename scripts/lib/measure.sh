# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# Builds and runs one allocator of a survey, and keeps its faults apart from the machine's and ours.
# The files of one entry are in the folder $desk.

TAB=$(printf '\t')

AT_ONCE=10

# A class's builds would fill the user's cache. A bad compiler or setting shows here, once.
prepare_toolchain() {
    if [ -n "$is_grading" ] || [ "$total" -gt $AT_ONCE ]; then export MALLOCLAB_CACHE="$scratch/cache"; fi
    compiler=$(builder compiler) || exit 2
}

# build ALLOCATOR OUTPUT PURPOSE: sets $emulator if it builds. All are held to the same rules.
build() {
    FIT='' ORDER='' what=MM=$1
    ! is_variant "${1%%:*}" || { split_variant "$1" && what=VARIANT=${1%%:*}; }
    runner=$(builder copy="$2" "$what" PURPOSE="$3" FIT="$FIT" ORDER="$ORDER" HANDOUT="$handout" \
        IGNORES_HANDOUT=yes GRADED="$is_grading" FUNCTION="$malloc_name" FREE="$free_name" INIT="$init_name" \
        CAUSE="$desk/cause" </dev/null) && emulator=$runner
}

# drive MDRIVER ARGUMENT...; adds the options that were given for it.
drive() {
    while IFS= read -r option; do
        set -- "$@" "$option"
    done <"$scratch/options"
    $emulator "$@"
}

# Dies unless a file that is known to be sound builds and runs.
check_the_machine() {
    need_room
    if ! (
        unset COURSE ALIGNMENT
        handout='' malloc_name='' free_name='' init_name=''
        build "$root/variants/starter.c" "$desk/control" "$purpose" &&
            $emulator "$desk/control" --brief -c "$root/traces/short1-bal.rep"
    ) >"$desk/control.log" 2>&1; then
        tail -n 20 "$desk/control.log" >&2
        die "not even our own starter builds and runs here, so the fault is not in $name"
    fi
}

# Dies unless one of our own allocators gets a result with the options, since no entry could then.
check_the_options() {
    rm -f "$desk/control.table"
    (malloc_name='' free_name='' init_name='' && build tuned "$desk/control" "$purpose" &&
        drive "$desk/control" --table "$desk/control.table" --opening) >"$desk/control.log" 2>&1 </dev/null
    [ -f "$desk/control.table" ] || die "$(last_words control.log | sed 's/^mdriver: //')"
}

# write_rows VALID CAUSE: from the driver's table on standard input, if there is one. The columns of
# $desk/rows are the CSV's, up to the student and the id. The trace "(all)" sums up the others. It
# also has the Kops of the allocator and of libc by the index's kind of mean, and the CSV's last seven.
write_rows() {
    NAME=$name STUDENT=$student ID=$id VALID=$1 CAUSE=$2 lab_awk text rows >"$desk/rows" ||
        { need_room && die "awk failed"; }
}

# shown FILE: without the temporary folders that copies of submissions were put in.
shown() {
    LC_ALL=C sed 's|[^ ]*/malloclab\.[^/ ]*/e[a-z]*\.[^/ ]*/||g' "$1"
}

last_words() {
    shown "$desk/${1:-log}" | tail -n 1 | cut -b 1-400
}

# The fault is not shown to be the student's, so it must not become a grade.
leave_unresolved() {
    printf '%s: %s: %s\n' "$program" "$name" "$1" >&2
    write_rows unresolved "$1" </dev/null
    status=2 is_settled=''
}

# Makes $desk/mdriver. A failure counts only if it happens again on a sound machine.
build_entry() {
    build "$allocator" "$desk/mdriver" "$purpose" >"$desk/log" 2>&1 && return
    if grep -qs '^refused: ' "$desk/cause"; then
        write_rows no "$(last_words cause)" </dev/null
        return 1
    fi
    check_the_machine
    build "$allocator" "$desk/mdriver" '' >"$desk/log" 2>&1
    case $? in
    0) return 0 ;;
    1) write_rows no "does not compile: $(last_words cause)" </dev/null ;;
    *) leave_unresolved "could not be built: $(last_words)" ;;
    esac
    return 1
}

# Adds the rows for --stress and --test-checker to the table. Without them, their cells stay empty.
run_tests() {
    rm -f "$desk/tests"
    # shellcheck disable=SC2086 # a list of words
    set -- $tests --table "$desk/tests"
    while IFS= read -r option; do set -- "$@" "$option"; done <"$scratch/limits"
    $emulator "$desk/mdriver" "$@" >>"$desk/log" 2>&1 </dev/null
    grep -sE "^(Stress|Checker)$TAB" "$desk/tests" >>"$desk/table" && return
    printf '%s: %s:%s ended without a result: %s\n' "$program" "$name" "$tests" "$(last_words)" >&2
    status=2 is_settled=''
}

# run_entry [OPTION]...
# shellcheck disable=SC2120 # together.sh gives one
run_entry() {
    rm -f "$desk/table"
    [ -z "$hidden" ] || [ -z "${feedback:-}" ] || set -- "$@" --hidden-report "$desk/hidden"
    drive "$desk/mdriver" -v --table "$desk/table" --opening "$@" >>"$desk/log" 2>&1 </dev/null
    driver_status=$?
    if [ -f "$desk/table" ] && [ $driver_status -le 2 ]; then
        [ -z "${tests:-}" ] || run_tests
        write_rows '' '' <"$desk/table"
        [ $driver_status -le 1 ] || status=2 is_settled=''
        return
    fi
    check_the_machine
    [ $driver_status != 2 ] || check_the_options
    leave_unresolved "the driver ended without a result (status $driver_status): $(last_words)"
}

forget_products() {
    for product in "$scratch/cache"/*/manifest; do rm -rf "${product%/*}"; done
}

# Leaves the rows in $desk/rows and the report in $desk/log. $is_settled says that a rerun
# would have nothing to mend.
measure() {
    is_settled=yes
    need_room
    ! build_entry || run_entry
    rm -f "$desk/mdriver"
    forget_products
    need_room
}
