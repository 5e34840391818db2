# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# What compare and plot share: their arguments, and running the driver with each allocator.
# Lists are files in $scratch with an item a line, since sh has no arrays.

. "$root/scripts/lib/export.sh"
. "$root/scripts/lib/measure.sh"
. "$root/scripts/lib/together.sh"

add_item() {
    case $2 in *"$NEWLINE"*) die "a name with a line break in it cannot be used" ;; esac
    printf '%s\n' "$2" >>"$scratch/$1" || { need_room && die "$scratch/$1: cannot write"; }
}

# add_entry ALLOCATOR NAME STUDENT ID PROBLEM; with a problem there is no allocator.
add_entry() {
    if [ -n "$5" ] && [ -z "$is_grading" ]; then
        printf '%s: %s is left out: %s\n' "$program" "$2" "$5" >&2
        return
    fi
    add_item allocators "$1"
    for field; do add_item entries "$field"; done
}

is_variant() {
    for variant in $VARIANTS; do
        [ "$variant" != "$1" ] || return 0
    done
    return 1
}

add_argument() {
    if is_variant "${1%%:*}"; then
        (split_variant "$1" && builder check VARIANT="${1%%:*}" FIT="$FIT" ORDER="$ORDER") || exit 2
    elif [ ! -d "$1" ] && [ ! -f "$1" ]; then
        die "$1 is not a file, a folder or a variant ($VARIANTS)"
    fi
    add_item arguments "$1"
}

# Sets FIT and ORDER from a name such as explicit:best:address.
split_variant() {
    FIT='' ORDER='' rest=$1:
    while rest=${rest#*:} && [ -n "$rest" ]; do
        case ${rest%%:*} in
        lifo | address) ORDER=${rest%%:*} ;;
        *) FIT=${rest%%:*} ;;
        esac
    done
}

# Sets $trace. One of ours may go by its name alone, or as traces/NAME, from any folder.
find_trace() {
    trace=$1
    [ ! -e "$trace" ] || return 0
    trace=$root/traces/${1#traces/}
    [ -f "$trace" ] || die "$1: no such file or folder"
}

# pass_on LISTS WORD...: to the driver. The list "options" is for the traces, and "limits" for the tests.
pass_on() {
    lists=$1
    shift
    for list in $lists; do
        for word; do add_item "$list" "$word"; done
    done
}

# Handles the next argument, or the next two, and sets $used to how many.
take_argument() {
    case $1 in
    --?*=*)
        take_whole_words "${1%%=*}" "${1#*=}"
        [ "$used" = 2 ] || die "${1%%=*} takes no value"
        ;;
    -[tfsdv]?*) take_whole_words "${1%"${1#??}"}" "${1#??}" ;;
    *)
        take_whole_words "$@"
        return
        ;;
    esac
    used=1
}

take_whole_words() {
    used=2
    case $1 in
    -h | --help) print_help "$0" && exit ;;
    -t | -f)
        need_value "$@"
        find_trace "$2"
        add_item options "$1" && add_item options "$trace"
        [ "$1" = -t ] || first_file=${first_file:-$trace}
        ;;
    --map) need_value "$@" && find_trace "$2" && map_trace=$trace ;;
    -s | -d | --max-heap | --hints) need_value "$@" && pass_on 'options limits' "$1" "$2" ;;
    -D | --strict | --zero-heap | --brief) pass_on 'options limits' "$1" && used=1 ;;
    --reference-kops | --time-limit) need_value "$@" && pass_on options "$1" "$2" ;;
    -p | -C | -a | -O | -l | -V | --sparse | --giant | --explain) pass_on options "$1" && used=1 ;;
    -v) case ${2:-} in [0-9]) pass_on options "$1" "$2" ;; *) used=1 ;; esac ;;
    --course) need_value "$@" && export COURSE="$2" ;;
    --bits) need_value "$@" && export BITS="$2" ;;
    --malloc) need_value "$@" && malloc_name=$2 ;;
    --free) need_value "$@" && free_name=$2 ;;
    --init) need_value "$@" && init_name=$2 ;;
    --hidden)
        need_value "$@"
        [ -d "$2" ] || die "--hidden $2: no such folder"
        pass_on options "$1" "$2"
        hidden=$2 AT_ONCE=1 # their driver takes no turns at the clock
        ;;
    --speed)
        need_value "$@"
        case $2 in measured) purpose='' ;; counted) purpose=count ;; *) die "--speed takes measured or counted, not '$2'" ;; esac
        add_item options "$1" && add_item options "$2"
        ;;
    --handout)
        need_value "$@"
        handout=$(cd -- "$2" 2>/dev/null && pwd -P) || die "--handout $2: no such folder"
        ;;
    -*) die "unknown option $1; see --help" ;;
    *) add_argument "$1" && used=1 ;;
    esac
}

start_survey() {
    make_scratch
    need_room
    need_scratch_to_run
    need_tools
    unset MDRIVER_OPTIONS FIT ORDER
    find_builder
    VARIANTS=$(builder variants) handout='' purpose='' is_grading='' wanted_file=mm.c map_trace='' first_file=''
    hidden='' malloc_name='' free_name='' init_name=''
    for list in arguments allocators entries options limits results; do
        : >"$scratch/$list"
    done
}

# Settles the one trace that pictures show, if the arguments name it.
settle_map_trace() {
    map_trace=${map_trace:-$first_file}
    [ -z "$map_trace" ] || [ -f "$map_trace" ] || die "$map_trace: no such file"
}

need_place_for() {
    if [ -d "$1" ] || ! mkdir -p -- "$(dirname -- "$1")" || [ ! -w "$(dirname -- "$1")" ]; then
        die "$1: cannot write"
    fi
}

# Turns the arguments into the lists allocators and entries, and sets $total.
gather_entries() {
    [ -s "$scratch/arguments" ] || for variant in $VARIANTS; do add_item arguments "$variant"; done
    while IFS= read -r argument <&3; do
        if ! is_variant "${argument%%:*}" && { [ -d "$argument" ] || unpacker_of "$argument" >/dev/null; }; then
            read_export "$argument"
        else
            add_entry "$argument" "$argument" '' '' ''
        fi
    done 3<"$scratch/arguments"
    total=$(($(wc -l <"$scratch/allocators")))
    [ $total -gt 0 ] || die "no allocator was found"
    number=0 status=0
    while [ $number -lt $total ]; do
        number=$((number + 1))
        mkdir "$scratch/desk.$number" || die "$scratch: cannot write"
        for _ in allocator name student id problem; do
            IFS= read -r field && add_item "desk.$number/entry" "$field"
        done
    done <"$scratch/entries"
}

# digest_of FILE: of all in and below the paths that it lists.
digest_of() {
    builder digest <"$1" || die "the files could not be read to tell whether they have changed"
}

# Prints the paths of the options, and of the traces and the handout that they name.
list_inputs() {
    printf '%s\n' "$scratch/options" "$scratch/limits"
    previous=
    while IFS= read -r option; do
        case $previous in -t | -f | --hidden) printf '%s\n' "$option" ;; esac
        previous=$option
    done <"$scratch/options"
    [ -z "$handout" ] || printf '%s\n' "$handout"/*.[ch] "$handout"/*akefile "$handout/throughputs.txt" "$handout"/inc* \
        "$handout/src" "$handout/driver" "$handout"/trace* "$handout/samples"
}

show_progress() {
    [ ! -t 2 ] || printf '\r\033[K%.70s' "$(printf '%s' "$1" | tr -d '\000-\037')" >&2
}

# collect_rows COMMAND: runs it for each entry in turn. It must leave the entry's rows in $desk/rows,
# if they are not there yet. They are gathered in $scratch/results.
collect_rows() {
    number=0
    while [ "$number" -lt "$total" ]; do
        choose_entry $((number + 1))
        "$1"
        cat "$desk/rows" >>"$scratch/results" || { need_room && die "$scratch/results: cannot write"; }
    done
}

# Says which traces did not run, and completes $status.
close_survey() {
    show_progress ''
    awk -F "$TAB" '($3 == "bad" || $3 == "skipped") && !seen[$2]++ { print $2 ": " $12 }' "$scratch/results" >&2 ||
        die "awk failed"
    if [ "$status" = 0 ] && cut -f 3 "$scratch/results" | grep -qx -e no -e unresolved; then
        status=1
    fi
}
