# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared
# The files that go into an allocator. Lists are files in $scratch, with an item a line:
#   sources    as the user named them
#   readable   the same, or a repaired copy of each
#   inputs     cksum's line for every file that is read, from before it is compiled

folder_of() {
    case $1 in
    /*/* | [!/]*/*) printf '%s\n' "${1%/*}" ;;
    /*) echo / ;;
    *) echo . ;;
    esac
}

# Notes the files whose paths come on standard input, each once.
note_inputs() {
    set --
    while IFS= read -r input; do
        case $input in /*) ;; *) input=$PWD/${input#./} ;; esac
        case $input in "$scratch"/*) ;; *) [ ! -f "$input" ] || set -- "$@" "$input" ;; esac
    done
    [ $# = 0 ] || cksum "$@" | awk -v list="$scratch/inputs" '
        function path(line) { return substr(line, match(line, / \//)) }
        BEGIN { while ((getline line < list) > 0) noted[path(line)] = 1; close(list) }
        !(path($0) in noted) { noted[path($0)] = 1; print >>list }'
}

# Whether the files of such a list are still as they were.
inputs_unchanged() {
    noted=$1
    set --
    while read -r sum size input; do
        set -- "$@" "$input"
    done <"$noted"
    [ $# = 0 ] || cksum "$@" 2>/dev/null | cmp -s - "$noted"
}

# Most files hold none of the bytes that repair.awk looks for, and are not put through it.
# shellcheck disable=SC2094 # both only read
repair() {
    if LC_ALL=C tr -d '\000\032\240\342\343\357' <"$1" | cmp -s - "$1"; then
        cat "$1"
    else
        od -An -v -tu1 "$1" | LC_ALL=C awk -f "$root/scripts/build/repair.awk"
    fi
}

# shellcheck disable=SC2094 # both only read
needs_repair() {
    cat "$@" | LC_ALL=C tr -cd '\000\032\240\342\343\357' | cmp -s - /dev/null && return 1
    for damaged; do
        repair "$damaged" | cmp -s - "$damaged" || return 0
    done
    return 1
}

is_overruled() {
    case " $HANDOUT_HEADERS " in *" ${1##*/} "*) ;; *) return 1 ;; esac
    [ -n "${LAB_HANDOUT:-}" ] && [ -f "$LAB_HANDOUT/${1##*/}" ] && ! cmp -s "$1" "$LAB_HANDOUT/${1##*/}"
}

# Prints the path to compile: the file's own, or a copy's that has copies of the headers beside it.
# Those that hold a course's rules are left behind if a named handout has them.
readable_form() {
    original=$1
    has_rival=
    for header in "$(folder_of "$1")"/*.h; do
        if is_overruled "$header"; then
            has_rival=yes
        elif [ -f "$header" ] && [ -r "$header" ]; then
            set -- "$@" "$header"
        fi
    done
    if [ -z "$has_rival" ] && ! needs_repair "$@"; then
        printf '%s\n' "$original"
        return
    fi
    copies=$(mktemp -d "$scratch/copy.XXXXXX") || exit 2
    for file; do
        { printf '#line 1 %s\n' "$(c_string "${file#./}")" && repair "$file"; } >"$copies/${file##*/}" || exit 2
    done
    printf '%s\n' "$copies/${original##*/}"
}

start_sources() {
    for list in sources readable inputs outline; do
        : >"$scratch/$list"
    done
}

add_source() {
    case $1 in
    *"$NEWLINE"*) die "a name with a line break in it cannot be used" ;;
    -*) set -- "./$1" ;;
    esac
    [ -f "$1" ] || die "$1: no such file"
    [ -r "$1" ] || die "$1: cannot read"
    printf '%s\n' "$1" | tee -a "$scratch/sources" | note_inputs
    readable=$(readable_form "$1") || die "$1: cannot make a temporary copy"
    printf '%s\n' "$readable" >>"$scratch/readable"
    outline "$readable" ${LAB_HANDOUT:+-iquote "$LAB_HANDOUT"} -iquote "$(folder_of "$1")"
    sed -n 's/^file //p' "$scratch/outline" | note_inputs
}

is_source() {
    while IFS= read -r known; do
        [ "$(absolute "$known")" != "$(absolute "$1")" ] || return 0
    done <"$scratch/sources"
    return 1
}

# The names that a linker's messages call undefined, whichever linker it is.
undefined_names() {
    sed -n -e "s/.*undefined reference to [\`']\([A-Za-z0-9_]*\)'.*/\1/p" \
        -e 's/.*undefined symbol: \([A-Za-z0-9_]*\).*/\1/p' \
        -e 's/^ *"_\([A-Za-z0-9_]*\)", referenced from.*/\1/p' "$1" | sort -u
}

add_helper() {
    add_source "$1"
    helpers="${helpers:+$helpers, }${1##*/}"
}

# add_helpers FOLDER LINKER_LOG: adds a source there that defines a missing name, if there is one.
# Programs, other allocators and the course's own heap are no helpers.
add_helpers() {
    undefined_names "$2" >"$scratch/undefined"
    [ -s "$scratch/undefined" ] || return
    # A folder may hold a whole class's files, and few of them are worth an outline.
    LC_ALL=C grep -asLE "${init}[[:space:]]*\([^;]*\$" "$1"/*.c "$1"/*/*.c >"$scratch/others"
    while IFS= read -r helper <&5; do
        case " $harness " in *" ${helper##*/} "*) continue ;; esac
        case $helper in "$1"/*/*) outline_has "file ${helper%.c}.h$NEWLINE" || outline_has "file ${helper#./}" || continue ;; esac
        { [ -f "$helper" ] && ! is_source "$helper"; } || continue
        outline_of "$(readable_form "$helper")" ${LAB_HANDOUT:+-iquote "$LAB_HANDOUT"} -iquote "$1" |
            awk '$1 == "variable" || $1 == "declared" || ($1 == "function" && $3 == "extern") { print $2 }' >"$scratch/defined"
        if grep -qxFf "$scratch/undefined" "$scratch/defined" && ! grep -qx -e main -e "$init" "$scratch/defined"; then
            add_helper "${helper#./}"
            return
        fi
    done 5<"$scratch/others"
    return 1
}
