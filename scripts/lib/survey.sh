# shellcheck shell=sh disable=SC2154,SC2034 # variables are shared with the caller
# What compare and plot share: their arguments, and running the driver with each allocator.
# Lists are files in $scratch with an item a line, since sh has no arrays.

TAB=$(printf '\t')

add_item() {
    case $2 in *"$NEWLINE"*) die "a name with a line break in it cannot be used" ;; esac
    printf '%s\n' "$2" >>"$scratch/$1"
}

# A student's folder also holds the course's own sources, which are not allocators.
add_folder() {
    found=
    for file in "${1%/}"/*.c "${1%/}"/*/mm.c; do
        case ${file##*/} in mdriver.c | memlib.c | fsecs.c | fcyc.c | ftimer.c | clock.c | stree.c) continue ;; esac
        [ -f "$file" ] && add_item allocators "$file" && found=yes
    done
    [ -n "$found" ] || die "$1: the folder holds no *.c and no */mm.c"
}

add_allocator() {
    if is_variant "${1%%:*}"; then
        (split_variant "$1" && settle_policies "${1%%:*}") || exit 2
        add_item allocators "$1"
    elif [ -d "$1" ]; then
        add_folder "$1"
    elif [ -f "$1" ]; then
        add_item allocators "$1"
    else
        die "$1 is not a file, a folder or a variant ($VARIANTS)"
    fi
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

# Handles the next argument, or the next two, and sets $used to how many.
take_argument() {
    used=2
    case $1 in
    -h | --help) print_help "$0" && exit ;;
    -t | -f)
        need_value "$@"
        [ -e "$2" ] || die "$2: no such file or folder"
        add_item options "$1" && add_item options "$2"
        ;;
    -s | --max-heap | --reference-kops) need_value "$@" && add_item options "$1" && add_item options "$2" ;;
    -*) die "unknown option $1; see --help" ;;
    *) add_allocator "$1" && used=1 ;;
    esac
}

start_survey() {
    make_scratch
    : >"$scratch/allocators"
    : >"$scratch/options"
}

# build ALLOCATOR OUTPUT
build() (
    export FIT='' ORDER='' LAB_IGNORE_HANDOUT=yes # all are held to the same rules
    if is_variant "${1%%:*}"; then
        split_variant "$1"
        sh "$root/scripts/build/mdriver" "$library" "$2" variant "${1%%:*}"
    else
        sh "$root/scripts/build/mdriver" "$library" "$2" file "$1"
    fi
)

# drive MDRIVER ARGUMENT...; adds the options that were given for it.
drive() {
    while IFS= read -r option; do
        set -- "$@" "$option"
    done <"$scratch/options"
    "$@"
}

# Appends one allocator's rows to $scratch/results: name, trace, valid, util, ops, secs, kops,
# libc_kops, util_limit, weight, score, cause. The trace "(all)" sums up the others.
measure() {
    name=$(printf '%s' "$1" | tr -c '[:print:]\200-\377' '?')
    : >"$scratch/log"
    if ! build "$1" "$2" >"$scratch/log" 2>&1 </dev/null; then
        cause=$(sed -n 's/^First error: //p; $p' "$scratch/log" | tr -d '\t' | head -n 1)
        printf '%s\n' "$name$TAB(all)${TAB}no$TAB$TAB$TAB$TAB$TAB$TAB$TAB${TAB}0${TAB}does not compile: $cause"
        return
    fi
    drive "$2" -a -T -g >"$scratch/table" 2>"$scratch/log" </dev/null
    if [ $? -gt 1 ]; then
        status=2
        grep -q '^Total' "$scratch/table" || { cat "$scratch/log" >&2 && exit 2; }
    fi
    NAME=$name LC_ALL=C awk -f "$root/scripts/lib/rows.awk" "$scratch/table"
}

# Builds $scratch/mdriver.N for the Nth allocator, runs each, and sets $status.
run_survey() {
    settle_alignment
    [ -s "$scratch/allocators" ] || for variant in $VARIANTS; do add_item allocators "$variant"; done
    if is_installed && [ "${BITS:-}" = 32 ]; then
        die "BITS=32 needs the source tree: the installed driver has one word size"
    fi
    library=${LAB_LIBRARY:-$(locate library libdriver.a)} || exit 2
    status=0 number=0 total=$(($(wc -l <"$scratch/allocators")))
    while IFS= read -r allocator <&3; do
        number=$((number + 1))
        [ ! -t 2 ] || printf '\r\033[K%d of %d: %.60s' "$number" "$total" "$allocator" >&2
        measure "$allocator" "$scratch/mdriver.$number" >>"$scratch/results"
    done 3<"$scratch/allocators"
    [ ! -t 2 ] || printf '\r\033[K' >&2
    awk -F "$TAB" '($3 == "bad" || $3 == "skipped") && !seen[$2]++ { print $2 ": " $12 }' "$scratch/results" >&2
    if [ "$status" = 0 ] && cut -f 3 "$scratch/results" | grep -qx no; then
        status=1
    fi
}
