# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# Measures several entries of a survey at once. Their drivers take turns at the clock.

# in_parallel COMMAND WORD...: runs it once for each word. Unlike a job in the background, the
# parts of a pipeline hear Ctrl-C.
in_parallel() {
    [ $# -gt 1 ] || return 0
    "$1" "$2" </dev/null | { parallel_command=$1 && shift 2 && in_parallel "$parallel_command" "$@"; }
}

# Sets $desk, $allocator and the fields of the entry with that number.
choose_entry() {
    number=$1 desk=$scratch/desk.$1
    { IFS= read -r allocator && IFS= read -r name && IFS= read -r student && IFS= read -r id &&
        IFS= read -r problem; } <"$desk/entry"
}

# Runs in a shell of its own, so what it finds out goes to files. Without a status, it has died.
take_step() {
    choose_entry "$1"
    rm -f "$desk/status"
    "$step" 2>"$desk/said"
    echo "$status" >"$desk/status"
}

# each_entry STEP NUMBER...: what they say comes out in order, and one that dies ends the survey.
each_entry() {
    step=$1
    shift
    in_parallel take_step "$@"
    for number; do
        cat "$scratch/desk.$number/said" >&2
        [ -s "$scratch/desk.$number/status" ] || { need_room && exit 2; }
        read -r entry_status <"$scratch/desk.$number/status"
        [ "$entry_status" -le "$status" ] || status=$entry_status
    done
}

build_step() {
    ! build_entry || printf '%s\n' "$emulator" >"$desk/emulator"
}

is_built() {
    [ -f "$desk/emulator" ] && read -r emulator <"$desk/emulator"
}

run_step() {
    ! is_built || run_entry --turns "$scratch/turns"
}

# in_groups COMMAND: runs it with the numbers of all entries, a few at a time.
in_groups() {
    group='' last=0
    while [ $last -lt "$total" ]; do
        last=$((last + 1))
        group="$group $last"
        [ $((last % AT_ONCE)) = 0 ] || [ $last = "$total" ] || continue
        # shellcheck disable=SC2086 # a list of numbers
        "$@" $group
        group=
    done
}

build_group() {
    show_progress "building, $1 to $last of $total"
    each_entry build_step "$@"
    forget_products
}

run_group() {
    show_progress "running, $1 to $last of $total"
    each_entry run_step "$@"
}

# Prints where the results of these very programs on these very traces are kept.
memory_of_survey() {
    { printf '%s\n' "$scratch/entries" "$scratch"/desk.*/mdriver "$root/traces" && list_inputs; } >"$scratch/paths"
    survey_key=$(digest_of "$scratch/paths") || exit 2
    printf '%s/%s.run\n' "$(builder cache)" "$survey_key"
}

# Only a survey in which all went well is worth using again.
remember_survey() {
    [ "$status" != 0 ] || (memory=$(memory_of_survey) && put_file "$scratch/results" "$memory") 2>/dev/null
}

recall_survey() {
    memory=$(memory_of_survey) || exit 2
    [ -n "$(find "$memory" -mtime -1 2>/dev/null)" ] && cp "$memory" "$scratch/results"
}
