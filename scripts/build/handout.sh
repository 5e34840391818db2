# shellcheck shell=sh disable=SC2086,SC2154,SC2034 # flags are word lists; variables are shared
# Takes the course's numbers from its handout's headers. They are read as text and never run.

. "$root/courses/shared/handout.sh"

# A line for the driver's opening.
add_note() {
    notes=$notes$1$NEWLINE
}

# Prints each macro's name and what it stands for.
expand_handout() {
    for macro in $HANDOUT_MACROS; do
        printf '"%s" %s\n' $macro $macro
    done | $CC -std=gnu11 -E -P -w -DDRIVER -iquote "$handout" "$@" -x c - 2>"$scratch/handout.log"
}

# Where the macro is defined, as FILE:LINE, for messages.
place_of() {
    for header in $HANDOUT_HEADERS; do
        [ -f "$handout/$header" ] || continue
        line=$(repair "$handout/$header" | LC_ALL=C grep -anE "^[[:space:]]*#[[:space:]]*define[[:space:]]+$1([^A-Za-z0-9_]|\$)" | sed -n '$s/:.*//p')
        [ -z "$line" ] || { printf '%s\n' "${handout_prefix}$header:$line" && return; }
    done
    printf '%s\n' "${handout_prefix}${HANDOUT_HEADERS%% *}"
}

# The text after the macro's name in the table, or failure if the handout does not define it.
handout_text() {
    case $handout_table in *"$NEWLINE$1 "*) ;; *) return 1 ;; esac
    value=${handout_table#*"$NEWLINE$1 "}
    value=${value%%"$NEWLINE"*}
}

note_origin() {
    origin=$(place_of "$1")
    origin=${origin%:[0-9]*}
    case $rules_origin in
    '') rules_origin=$origin ;;
    *"$origin"*) ;;
    *) rules_origin="$rules_origin and $origin" ;;
    esac
}

# handout_number MACRO CONDITION: sets $value. The condition is in awk, with x for the number.
handout_number() {
    handout_text "$1" || return
    case $value in
    [0-9]* | -[0-9]*) awk "BEGIN { x = $value; exit !($2) }" && note_origin "$1" && return ;;
    esac
    add_note "$(place_of "$1"): $1 is not a number that can be used (${value#=}), so the usual one applies"
    return 1
}

has_handout() {
    [ -n "${LAB_HANDOUT:-}" ] || { [ -n "${handout:-}" ] && [ -z "${LAB_IGNORE_HANDOUT:-}" ]; }
}

# Changes the loaded course's settings, and sets $rules_origin if any comes from the handout.
read_handout() {
    rules_origin='' scoring_is_handouts=0 handout_traces='' handout_prefix=${handout#.}
    case $handout in .) ;; *) handout_prefix=${handout%/}/ ;; esac
    has_handout || return 0
    set --
    for header in $HANDOUT_HEADERS; do
        [ -f "$handout/$header" ] || continue
        # A copy of our own header is no course's.
        ! grep -aq MALLOCLAB_VERSION "$handout/$header" || return 0
        printf '%s\n' "$handout/$header" | note_inputs
        repair "$handout/$header" >"$scratch/handout-$header"
        set -- "$@" -include "$scratch/handout-$header"
    done
    [ $# -gt 0 ] || return 0
    if ! expand_handout "$@" >"$scratch/expanded"; then
        add_note "the handout's headers cannot be read: $(first_error "$scratch/handout.log" | sed "s|.*/handout-||")"
        return 0
    fi
    handout_table=$NEWLINE$(LC_ALL=C awk -f "$root/scripts/build/macros.awk" "$scratch/expanded")$NEWLINE
    take_handout_traces
    [ -n "$chosen$declared" ] || take_handout_rules
    rules_in_c=$(is_lenient=1 && course_in_c)
}

# A named handout sets the same rules for every allocator, whatever that is written for or asks for.
# The course that is loaded stays, with the alignment and the heap limit of those rules.
impose_handout() {
    interface=$course handout=$LAB_HANDOUT chosen='' declared=''
    rules_course=${COURSE:-$(sh "$root/scripts/build/course-of" "$handout")}
    load_course "${rules_course:-$interface}"
    read_handout
    [ -n "$rules_origin" ] || chosen=$course
    set -- "$alignment" "$heap_limit"
    load_course "$interface"
    alignment=$1 heap_limit=$2
    [ "${ALIGNMENT:-0}" -le "$alignment" ] || alignment=$ALIGNMENT
}
