# shellcheck shell=sh disable=SC2046,SC2086,SC2154,SC2034 # flags are word lists; variables are shared
# Builds a user's allocator, whichever course it is for. The caller defines link_allocator, which
# makes the program from $scratch/mm.o. Its failures exit with 1, and those of the machine with 2.

# What old student code needs of a new compiler, with lenient.h.
LENIENT="-std=gnu11 -DDRIVER -fno-strict-aliasing -Wno-error=implicit-function-declaration
    -Wno-error=implicit-int -Wno-error=int-conversion -Wno-error=incompatible-pointer-types
    -Wno-error=return-type"

give_up() {
    printf '%s\n' "$@" >&2
    exit 1
}

# Sets $course and all that goes with it, $own_folder, and $handout, which has the course's files.
examine_files() {
    label=$1 helpers='' notes='' with_bool=''
    settle_policies "a file of your own"
    start_sources
    for source; do
        add_source "$source"
    done
    handout=$(folder_of "$(head -n 1 "$scratch/sources")")
    [ "$(cd "$handout" && pwd -P)" != "$(cd "$root" && pwd -P)" ] || handout=
    own_folder=$handout

    recognise_course
    for companion in $companions; do
        if [ -f "$handout/$companion" ] && ! is_source "$handout/$companion"; then
            add_helper "$handout/$companion"
        fi
    done
    [ -z "${LAB_HANDOUT:-}" ] || { impose_handout && return; }
    chosen=${COURSE:-} declared=$(sed -n 's/^course //p' "$scratch/outline" | head -n 1)
    if [ -n "$declared" ] && [ ! -f "$root/courses/$declared/course.sh" ]; then
        give_up "$label: mm_course is \"$declared\", which is not one of $courses."
    fi
    read_handout
    if [ -n "${COURSE:-}${ALIGNMENT:-}" ]; then
        settle_alignment
    elif [ -n "$declared" ]; then
        alignment=$(course_setting "$declared" alignment)
    fi
}

write_prelude() {
    cat "$root/scripts/build/lenient.h"
    [ -z "$with_bool" ] || echo '#include <stdbool.h>'
    echo "#define MM_PROTOTYPES $(prototypes)"
}

# compile_source READABLE ORIGINAL OBJECT FLAG...
compile_source() {
    source=$1 original=$2 object=$3
    shift 3
    [ "$course" = lab ] || set -- "$@" -DMM_INTERFACE -DMM_MAX_HEAP="$heap_limit" \
        -I"$root/courses/$course/include" -I"$root/courses/shared/include"
    # A plain "inline" function needs the old rules to get a body; "extern inline" the new.
    LC_ALL=C grep -aq 'extern[[:space:]]\{1,\}inline' "$source" || set -- "$@" -fgnu89-inline
    ! has_static_checker "$source" || set -- "$@" -include "$scratch/checker.h"
    $compiler $LENIENT -Wall $DEBUG_INFO $CFLAGS ${LAB_FILE_CFLAGS:-} $(purpose_flags "$compiler") $cflags \
        -include "$scratch/prelude.h" "$@" \
        ${LAB_HANDOUT:+-iquote "$LAB_HANDOUT"} -iquote "$(folder_of "$original")" -I"$root" -I"$root/variants" \
        ${LAB_HANDOUT:+-I"$LAB_HANDOUT"} -idirafter "${own_folder:-$root}" \
        -DMM_ALIGNMENT=$((alignment > 8 ? 16 : 8)) -c -x c "$source" -o "$object"
}

# Only the first file can be sure to be the one that was outlined with it.
has_static_checker() {
    [ -s "$scratch/checker.h" ] && [ "$1" = "$(head -n 1 "$scratch/readable")" ]
}

# compile_sources FLAG...: makes $scratch/mm.o of them all.
compile_sources() {
    rm -f "$scratch"/part*.o
    # Old compilers let several files share a variable that a header defines.
    sharing=-fcommon parts=0
    [ "$(wc -l <"$scratch/sources")" -gt 1 ] || sharing=-fno-common
    while IFS= read -r original <&3 && IFS= read -r source <&4; do
        parts=$((parts + 1))
        compile_source "$source" "$original" "$scratch/part$parts.o" $sharing "$@" || return
    done 3<"$scratch/sources" 4<"$scratch/readable"
    if [ $parts = 1 ]; then
        mv "$scratch/part1.o" "$scratch/mm.o"
    else
        $CC $CFLAGS ${LDFLAGS:-} -fno-sanitize=all -r -nostdlib -Wl,-d "$scratch"/part*.o -o "$scratch/mm.o"
    fi
}

# The file's other global names must not clash with ours or libc's.
hide_names() {
    kept="$init $malloc $free $realloc $calloc $checker_symbol team"
    printf '%s\n' $kept '__x86.get_pc_thunk.*' >"$scratch/kept"
    binutil objcopy -w --keep-global-symbols="$scratch/kept" "$scratch/mm.o" 2>/dev/null && return
    # Without objcopy, a second compilation gives each of them a prefix.
    compile_sources -w "$@" $(list_symbols -gP | awk -v kept=" $kept " -v os="$(uname -s)" '
        os == "Darwin" { sub(/^_/, "") }
        $2 !~ /[Uwv]/ && $1 ~ /^[A-Za-z][A-Za-z0-9_]*$/ && !index(kept, " " $1 " ") { print "-D" $1 "=user_" $1 }')
}

missing_functions() {
    for function in $init $malloc $free; do
        defines $function || printf ' %s' $function
    done
}

build_once() {
    while :; do
        write_prelude >"$scratch/prelude.h"
        find_checker >"$scratch/checker.h"
        compile_sources "$@" 2>"$scratch/log" && hide_names "$@" 2>>"$scratch/log" || return
        [ -z "$(missing_functions)" ] || return
        link_allocator 2>"$scratch/link.log" && return
        [ -n "$own_folder" ] && add_helpers "$own_folder" "$scratch/link.log" && continue
        [ -n "${LAB_HANDOUT:-}" ] && add_helpers "$LAB_HANDOUT" "$scratch/link.log" && continue
        cat "$scratch/link.log" >>"$scratch/log"
        return 1
    done
}

first_error() {
    LC_ALL=C grep -aE '(^|: )(fatal )?error: |undefined (reference|symbol)|multiple definition' "$1" |
        sed 's|^[^ ]*ld[.a-z]*: ||; s|^.*/mm\.o: *||' | head -n 1 | {
        IFS= read -r error
        printf '%s\n' "${error#"$PWD"/}"
    }
}

# build_with COMPILER FLAG...: leaves its messages in $scratch/log.
build_with() {
    compiler=$1
    shift
    build_once "$@" && return
    # The newest compilers have bool built in, and files written for them do not include it.
    [ -z "$with_bool" ] && first_error "$scratch/log" | LC_ALL=C grep -aqE "[^a-z_](bool|true|false)[^a-z_ ]" || return
    with_bool=yes
    build_once "$@"
}

print_known_interfaces() {
    for name in $courses; do
        (load_course "$name" && echo "  $init, $malloc, $free")
    done | sort -u
}

explain_failure() {
    cat "$scratch/first.log" >&2
    sh "$root/scripts/build/check-compiler" "$scratch" || exit 2
    ! grep -aqi 'No space left\|quota exceeded' "$scratch/first.log" || die "the disk is full, so $label could not be built"
    ! LC_ALL=C grep -aqE '(Killed|Terminated) signal terminated|: out of memory|: cannot execute' "$scratch/first.log" ||
        die "the compiler could not run to its end, so $label could not be built"
    error=$(first_error "$scratch/first.log")
    missing=$(missing_functions)
    undefined=$(undefined_names "$scratch/first.log" | tr '\n' ' ')
    case $undefined in *__tsan_*) die "$label cannot be instrumented: it needs ${undefined% }" ;; esac
    if [ "$missing" = " $init $malloc $free" ] && { [ -z "$error" ] || outline_has function; }; then
        give_up "${error:+First error: $error}" "These are the functions that we look for:" "$(print_known_interfaces)" \
            "$label defines none of them, so it is not an allocator for a course that we know."
    elif [ -z "$error" ] && [ -n "$missing" ]; then
        give_up "$label does not define$(echo "$missing" | sed 's/ / or /2; s/\( or [^ ]*\) /\1 or /'), which the driver needs."
    elif [ -n "$undefined" ]; then
        give_up "" "First error: $error" \
            "$label uses ${undefined% }, which no file defines; if another .c file does, name that one too."
    fi
    give_up "" "First error: ${error:-$(tail -n 1 "$scratch/first.log")}" "$label does not compile$1$(stand_in_remark)."
}

# A header that students edit is a likely cause if ours had to take its place.
stand_in_remark() {
    for header in $edited_headers; do
        if outline_has "file $root/courses/$course/include/$header$NEWLINE"; then
            printf ', perhaps because your %s is not beside it' "$header"
            return
        fi
    done
}

# build_files FLAG...: after examine_files.
build_files() {
    if build_with "$CC" "$@"; then
        cat "$scratch/log" >&2
        return
    fi
    cp "$scratch/log" "$scratch/first.log"
    if [ -n "$CC_GIVEN" ] || [ -z "$(first_error "$scratch/log")" ]; then explain_failure ""; fi
    if is_clang "$CC"; then usual=clang other=gcc; else usual=gcc other=clang; fi
    have $other || explain_failure " with $usual; some courses' files need $other, which is not installed"
    notes_before=$notes
    add_note "built with $other, since $usual rejects it: $(first_error "$scratch/first.log")"
    build_with $other "$@" || { notes=$notes_before && explain_failure " with $usual or $other"; }
    cat "$scratch/log" >&2
}
