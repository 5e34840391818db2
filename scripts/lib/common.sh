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

# opening_lines KINDS TABLE: the driver's first lines of those kinds, from --table with --opening.
opening_lines() {
    LC_ALL=C awk -F '\t' -v kinds="^($1)\$" '$1 == "Opening" && $2 ~ kinds { print $3 }' "$2"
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
    { dd if=/dev/zero of="$scratch/room" bs=65536 count=64; } 2>/dev/null
    dd_status=$?
    rm -f "$scratch/room"
    [ $dd_status -le 128 ] || [ "$(kill -l $dd_status)" != XFSZ ] ||
        die "the limit on the size of a file (ulimit -f) is too low for a build"
    [ $dd_status = 0 ] || die "the temporary disk is full (${TMPDIR:-/tmp}); make room there, or set TMPDIR"
}

need_scratch_to_run() {
    { echo '#!/bin/sh' >"$scratch/probe" && chmod +x "$scratch/probe" && "$scratch/probe"; } 2>/dev/null ||
        die "programs cannot run in TMPDIR (${TMPDIR:-/tmp}), as on a disk that is mounted noexec; set TMPDIR to another folder"
}

# sh cannot tell that a command within a pipeline has failed, so each tool is tried once beforehand.
need_tools() {
    echo a >"$scratch/a"
    for tool in cat 'sed -n p' sort uniq 'cut -b 1' 'tr b c' 'grep a' 'head -n 1' 'tail -n 1' 'awk 1'; do
        [ "$($tool <"$scratch/a")" = a ] || die "${tool%% *} does not work here"
    done
    [ "$(find "$scratch/a")" = "$scratch/a" ] || die "find does not work here"
    [ "$(wc -l <"$scratch/a" | tr -d ' ')" = 1 ] || die "wc does not work here"
    [ "$(od -An -tx1 "$scratch/a" | tr -d ' ')" = 610a ] || die "od does not work here"
    [ "$(dirname a/b)" = a ] || die "dirname does not work here"
    cp "$scratch/a" "$scratch/b" || die "cp does not work here"
    cmp -s "$scratch/a" "$scratch/b" || die "cmp does not work here"
}

# Prints the comment at the top of a script, which is its help.
print_help() {
    sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$1"
}

need_value() {
    [ "$#" -ge 2 ] || die "$1 needs a value; see --help"
}

mm_c_is_ours() {
    grep -q '^#include MM_VARIANT_SOURCE' mm.c
}

# copy_own_files FOLDER: the lab as it is published, without what a user has added or put in mm.c.
copy_own_files() (
    mkdir -p "$1" && to=$(absolute "$1") && cd "$root" || exit
    cp -R .ci .clang-format .clang-tidy .gitattributes .gitignore .shellcheckrc LICENSE Makefile README.md \
        ARCHITECTURE.md config.h mdriver.c memlib.c memlib.h mm.c mm.h \
        bench classroom courses docs driver inspect launch preload record scripts tests variants "$to" || exit
    mm_c_is_ours || echo '#include MM_VARIANT_SOURCE' >"$to/mm.c"
    copy_own_traces "$to/traces"
)

# copy_own_traces FOLDER: its path is absolute.
copy_own_traces() (
    # shellcheck disable=SC2046 # a list of plain names
    mkdir -p "$1" && cd "$root/traces" &&
        cp -R README.md checks inputs lecture short[12]-bal.rep $(tr '"' '\n' <../config.h | grep '\.rep$') "$1"
)

is_installed() {
    [ ! -f "$root/Makefile" ]
}

# locate TARGET: prints the path of the builder, or of the recorder's folder.
locate() {
    if is_installed; then
        printf '%s\n' "$(cd "$root/../../lib/malloclab" && pwd)/$1"
    else
        (cd "$root" && built=$(MAKEFLAGS='' ${MAKE:-make} -s --no-print-directory "$1") && absolute "$built")
    fi
}

find_builder() {
    [ -n "${LAB_BUILDER:-}" ] || LAB_BUILDER=$(BITS='' locate builder </dev/null) || die "the driver itself does not build"
}

# builder COMMAND [NAME=VALUE]...: see scripts/build/builder.c.
builder() {
    find_builder
    "$LAB_BUILDER" "$root" "$@"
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
