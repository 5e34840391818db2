# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# What grading adds to a survey: one set of rules, feedback, and a record of what is finished.

# Prints the course of each file on standard input, or of HANDOUT.
courses_of() {
    builder courses "$@" || die "the files could not be read to find their course"
}

# Without this, a file could earn easier rules by what it looks like.
settle_course() {
    [ -z "${COURSE:-}" ] || return 0
    export COURSE=''
    [ -z "$handout" ] || COURSE=$(courses_of HANDOUT="$handout") || exit 2
    [ -z "$COURSE" ] && [ -n "$is_grading" ] && [ "$total" -gt 1 ] || return 0
    # Some thirty, evenly spread, are enough to tell.
    awk -v step=$((1 + total / 30)) '(NR - 1) % step == 0' "$scratch/allocators" | courses_of >"$scratch/courses" || exit 2
    COURSE=$(grep . "$scratch/courses" | sort | uniq -c | sort -k 1,1nr -k 2 | awk 'NR == 1 { print $2 }')
    [ -z "$COURSE" ] || printf 'All are held to COURSE=%s, which most of the files are written for.\n' "$COURSE" >&2
}

# All that bears on every grade, but the traces. If any of it changes, what was finished no longer counts.
settings_key() {
    { printf '%s\n' "${COURSE:-}" "${BITS:-}" "$compiler" "${LDFLAGS:-}" "$feedback" "$tests" "$malloc_name $free_name $init_name" &&
        ${CC:-cc} --version 2>&1; } >"$scratch/settings"
    {
        echo "$scratch/settings"
        for part in config.h mdriver.c memlib.c memlib.h mm.h variants classroom courses driver inspect launch scripts; do
            printf '%s\n' "$root/$part"
        done
        list_inputs
    } >"$scratch/paths" || { need_room && die "$scratch/paths: cannot write"; }
    digest_of "$scratch/paths"
}

entry_key() {
    home=$(dirname -- "$allocator")
    printf '%s\n' "$name" "$student" "$id" >"$scratch/who" || die "$scratch/who: cannot write"
    {
        printf '%s\n' "$scratch/who" "$allocator" "$home"/*.h "$home"/inc*/*.h "$home"/../inc*/*.h
        # Where a class shares a folder, the other sources are other students'.
        is_argument "$home" || printf '%s\n' "$home"/*.c
    } >"$scratch/paths" || { need_room && die "$scratch/paths: cannot write"; }
    digest_of "$scratch/paths"
}

# Only the driver knows which traces the rules lead to. It gives their digest in its table.
traces_key() {
    sed -n "s/^Digest$TAB//p" "$1"
}

have_traces_changed() {
    [ -f "$journal/traces" ] || return 1
    choose_entry 1
    check_the_options
    [ "$(traces_key "$desk/control.table")" != "$(cat "$journal/traces")" ]
}

hold_to_the_same_traces() {
    [ -f "$desk/table" ] || return 0
    [ -s "$journal/traces" ] || traces_key "$desk/table" >"$journal/traces" || die "$journal: cannot write"
    [ "$(traces_key "$desk/table")" = "$(cat "$journal/traces")" ] ||
        leave_unresolved "its traces differ from those of the entries before it"
}

is_argument() {
    grep -qxF -e "$1" -e "$1/" "$scratch/arguments"
}

# Sets $journal, a folder with a file of rows for each finished entry.
open_journal() {
    journal=$scratch/journal
    [ -z "$is_grading" ] || { [ -e "$csv" ] && [ ! -f "$csv" ]; } || case $csv in
    /dev/*) ;;
    *) journal=$(not_an_option "$csv").progress ;;
    esac
    settings=$(settings_key) || exit 2
    if [ -f "$journal/settings" ] && { [ "$(cat "$journal/settings")" != "$settings" ] || have_traces_changed; }; then
        echo "The settings have changed since the run that stopped, or the traces, so all are graded afresh." >&2
        rm -f "$journal"/*.rows "$journal/opening" "$journal/traces" || die "$journal: cannot write"
    elif [ -f "$journal/settings" ]; then
        printf 'Going on with what is finished in %s\n' "$journal" >&2
    fi
    { mkdir -p "$journal" && echo "$settings" >"$journal/settings"; } || die "$journal: cannot write"
    trap 'say_what_is_kept; rm -rf "$scratch"' EXIT
}

say_what_is_kept() {
    set -- "$journal"/*.rows
    if [ ! -f "$1" ]; then
        remove_journal
    elif [ "$journal" != "$scratch/journal" ]; then
        printf '%s: %d finished, and kept in %s; the same command goes on from there\n' "$program" $# "$journal" >&2
    fi
}

remove_journal() {
    rm -f "$journal"/*.rows "$journal"/*.tmp "$journal/settings" "$journal/opening" "$journal/traces"
    rmdir "$journal" 2>/dev/null
}

# Sets $feedback_file, to a name that no other entry has, even where case makes no difference.
name_feedback() {
    stem=${student:+$student${id:+ $id}}
    case $student in "$id" | "anon_$id") stem=$student ;; esac
    if [ -z "$stem" ]; then
        stem=${name%.c}
        while IFS= read -r argument; do
            stem=${stem#"${argument%/}"/}
        done <"$scratch/arguments"
        stem=${stem%/mm}
    fi
    stem=$(printf '%s\n' "$stem" | lab_awk text file-name)
    ! grep -sqixF -- "$stem" "$scratch/feedback-names" || stem=$stem.$number
    add_item feedback-names "$stem"
    feedback_file=$feedback/$stem.txt
}

write_feedback() {
    {
        printf 'Submission: %s\n' "$name"
        [ -z "$student" ] || printf 'Student: %s\n' "$student"
        echo
        shown "$desk/log" | lab_awk text excerpt
    } >"$scratch/feedback" || { need_room && die "$scratch/feedback: cannot write"; }
    put_file "$scratch/feedback" "$feedback_file"
    [ -f "$desk/hidden" ] || return 0
    shown "$desk/hidden" | lab_awk text excerpt >"$scratch/feedback" || { need_room && die "awk failed"; }
    put_file "$scratch/feedback" "$hidden_feedback/${feedback_file##*/}"
}

keep_opening() {
    [ ! -s "$journal/opening" ] && [ -f "$desk/table" ] || return 0
    opening_lines 'width|rules|hints|speed|traces|caveat' "$desk/table" >"$journal/opening"
}

# For an entry that has been measured along with the others.
report_entry() {
    keep_opening
    [ -z "$feedback" ] || { name_feedback && write_feedback; }
}

# A grade must not depend on who else is in the class, so each entry has the machine to itself.
grade_entry() {
    show_progress "$number of $total: $name"
    [ -z "$feedback" ] || name_feedback
    record=$journal/$(entry_key).rows || exit 2
    if [ -z "$allocator" ]; then
        write_rows unresolved "$problem" </dev/null
        printf 'Not graded: %s.\n' "$problem" >"$desk/log"
        is_settled=''
    elif [ -s "$record" ] && { [ -z "$feedback" ] || [ -f "$feedback_file" ]; }; then
        cp "$record" "$desk/rows" || { need_room && die "$record: cannot read"; }
        return
    else
        measure
        hold_to_the_same_traces
        keep_opening
    fi
    [ -z "$feedback" ] || write_feedback
    [ -z "$is_settled" ] || put_file "$desk/rows" "$record"
    rm -f "$desk/log"
}
