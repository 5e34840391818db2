# shellcheck shell=sh disable=SC2154
# Helpers for the scripts. Whoever sources this has set $root, the top of the lab.

# shellcheck disable=SC2034 # for the scripts
NEWLINE='
'

die() {
    printf '%s: %s\n' "${program:-malloclab}" "$*" >&2
    exit 2
}

have() {
    command -v "$1" >/dev/null 2>&1
}

absolute() {
    case $1 in /*) printf '%s\n' "$1" ;; *) printf '%s\n' "$PWD/${1#./}" ;; esac
}

not_an_option() {
    case $1 in -*) printf './%s\n' "$1" ;; *) printf '%s\n' "$1" ;; esac
}

# lab_awk NAME...: runs those programs of scripts/lib as one, on the bytes of standard input.
lab_awk() {
    for awk_name; do
        set -- "$@" -f "$root/scripts/lib/$awk_name.awk"
        shift
    done
    LC_ALL=C awk "$@"
}

# Sets $scratch to a new folder that goes when the script ends.
make_scratch() {
    scratch=$(mktemp -d "${TMPDIR:-/tmp}/malloclab.XXXXXX") || die "cannot make a temporary folder"
    trap 'rm -rf "$scratch"' EXIT
    exit_on_signals
}

# So that the trap on EXIT runs, which it does not when a signal kills the shell.
exit_on_signals() {
    trap 'exit 129' HUP
    trap 'exit 130' INT
    trap 'exit 131' QUIT
    trap 'exit 141' PIPE
    trap 'exit 143' TERM
}

# A full disk shows in too many ways to recognise them all, so the room for a build is tried.
need_room() {
    if ! dd if=/dev/zero of="$scratch/room" bs=65536 count=64 2>/dev/null; then
        rm -f "$scratch/room"
        die "the temporary disk is full (${TMPDIR:-/tmp}); make room there, or set TMPDIR"
    fi
    rm -f "$scratch/room"
}

# Prints the comment at the top of a script, which is its help.
print_help() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$1"
}

need_value() {
    [ "$#" -ge 2 ] || die "$1 needs a value; see --help"
}

VARIANTS="implicit explicit segregated tuned first-fit buddy pool canary"

is_variant() {
    for variant in $VARIANTS; do
        [ "$variant" = "$1" ] && return 0
    done
    return 1
}

# The variant's source, from the top of the lab.
variant_source() {
    case $1 in
    tuned) echo variants/tuned/tuned.c ;;
    *) echo "variants/$1.c" ;;
    esac
}

# The names of the courses, in $courses.
list_courses() {
    courses=
    for course_file in "$root"/courses/*/course.sh; do
        course_file=${course_file%/*}
        courses="$courses${courses:+ }${course_file##*/}"
    done
}

# Sets the variables and functions of courses/shared/defaults.sh for one course, and $course.
# shellcheck disable=SC2034 # for the caller
load_course() {
    list_courses
    case " $courses " in
    *" ${1##* } "*) course=${1##* } ;;
    *) course= ;;
    esac
    [ "$course" = "$1" ] || die "COURSE=$1 is not one of $courses"
    . "$root/courses/shared/defaults.sh"
    # shellcheck source=/dev/null
    . "$root/courses/$1/course.sh"
}

# course_setting COURSE VARIABLE
course_setting() (
    load_course "$1"
    eval "printf '%s\\n' \"\$$2\""
)

default_course() {
    list_courses
    for name in $courses; do
        [ "$(course_setting "$name" is_default)" = 0 ] || echo "$name"
    done
}

# Checks ALIGNMENT and COURSE, and sets $alignment.
settle_alignment() {
    needed=$(course_setting "${COURSE:-lab}" alignment) || exit
    alignment=${ALIGNMENT:-$needed}
    case $alignment in
    8 | 16) ;;
    *) die "ALIGNMENT=$alignment is not 8 or 16" ;;
    esac
    [ "$alignment" -ge "$needed" ] || die "ALIGNMENT=$alignment does not apply to COURSE=${COURSE:-}, which needs $needed"
}

# Checks FIT and ORDER against an allocator, and sets $policy_flags and $policy_label.
settle_policies() {
    policy_flags='' policy_label=''
    case ${FIT:-}:$1 in
    :*) ;;
    first:implicit | first:explicit | first:segregated) policy_flags=-DMM_FIT=FIT_FIRST ;;
    best:implicit | best:explicit | best:segregated) policy_flags=-DMM_FIT=FIT_BEST ;;
    next:implicit | next:explicit) policy_flags=-DMM_FIT=FIT_NEXT ;;
    next:*) die "FIT=next does not apply to $1, only to implicit and explicit" ;;
    first:* | best:*) die "FIT=$FIT does not apply to $1, only to implicit, explicit and segregated" ;;
    *) die "FIT=$FIT is not one of first, next, best" ;;
    esac
    case ${ORDER:-}:$1 in
    :*) ;;
    lifo:explicit | lifo:segregated) policy_flags="$policy_flags -DMM_ORDER=ORDER_LIFO" ;;
    address:explicit | address:segregated) policy_flags="$policy_flags -DMM_ORDER=ORDER_ADDRESS" ;;
    lifo:* | address:*) die "ORDER=$ORDER does not apply to $1, only to explicit and segregated" ;;
    *) die "ORDER=$ORDER is not one of lifo, address" ;;
    esac
    # shellcheck disable=SC2034 # for the caller
    policy_label="${FIT:+ FIT=$FIT}${ORDER:+ ORDER=$ORDER}"
}

mm_c_is_ours() {
    grep -q '^#include MM_VARIANT_SOURCE' mm.c
}

# From make's MM and VARIANT, sets $kind (file or variant) and $allocator (its path or name).
# shellcheck disable=SC2034 # for the caller
choose_allocator() {
    if [ -n "${LAB_MM:-}" ]; then
        [ -z "${VARIANT:-}" ] || die "VARIANT=$VARIANT does not apply together with MM"
        kind=file allocator=$LAB_MM
        case $allocator in \~/*) allocator=$HOME/${allocator#??} ;; esac
    elif [ -z "${VARIANT:-}" ] && ! mm_c_is_ours; then
        kind=file allocator=mm.c
    else
        kind=variant allocator=${VARIANT:-tuned}
        is_variant "$allocator" || die "VARIANT=$allocator is not one of $VARIANTS"
    fi
}

is_installed() {
    [ ! -f "$root/Makefile" ]
}

# Prints the path of something built: the driver's library, or the recorder's folder.
locate() {
    if is_installed; then
        printf '%s\n' "$(cd "$root/../../lib/malloclab" && pwd)/$2"
    else
        built=$(cd "$root" && MAKEFLAGS='' ${MAKE:-make} -s --no-print-directory \
            ${CFLAGS:+"CFLAGS=$CFLAGS"} "$1") || exit 2
        printf '%s\n' "$root/$built"
    fi
}

# Where a result goes by default: under build/, or in the working directory once installed.
default_output() {
    if is_installed; then
        echo "$1"
    elif [ "$root" = "$(pwd)" ]; then
        echo "build/$1"
    else
        printf '%s\n' "$root/build/$1"
    fi
}

# put_file FROM TO copies a file so that it appears whole or not at all.
put_file() {
    if [ -e "$2" ] && [ ! -f "$2" ] || [ -L "$2" ]; then
        cat -- "$1" >"$2" && return
    else
        (
            draft=$2.$$.tmp
            trap 'rm -f -- "$draft"' EXIT
            exit_on_signals
            cp -- "$1" "$draft" && mv -f -- "$draft" "$2"
        ) && return
    fi
    die "$2: cannot write"
}

lab_version() {
    sed -n 's/^#define MALLOCLAB_VERSION "\(.*\)"/\1/p' "$root/config.h"
}
