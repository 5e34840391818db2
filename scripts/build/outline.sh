# shellcheck shell=sh disable=SC2086,SC2154,SC2034 # flags are word lists; variables are shared
# Reads an allocator's source to learn what it defines, and which course it is for.

# outline_of SOURCE FLAG...: what outline.awk says of it. The headers of every course are at hand.
outline_of() {
    for folder in "$root"/courses/*/include "$root" "$root/variants"; do
        set -- "$@" -I"$folder"
    done
    $CC $CFLAGS -std=gnu11 -E -w -DDRIVER -DMM_INTERFACE -x c "$@" 2>/dev/null |
        STAND_INS=$root/courses/ LC_ALL=C awk -f "$root/scripts/build/outline.awk"
    ! LC_ALL=C grep -aq 'define[[:space:]]\{1,\}malloc[[:space:]]\{1,\}mm_malloc' "$1" || echo renames
}

# The same, added to what the questions below are answered from.
outline() {
    outline_of "$@" >>"$scratch/outline"
    outlined=$NEWLINE$(cat "$scratch/outline")$NEWLINE
}

outline_has() {
    case $outlined in *"$NEWLINE$1"*) ;; *) return 1 ;; esac
}

defines() { outline_has "function $1 extern "; }
returns() { outline_has "function $1 extern $2 "; } # void, bool, pointer, or int for all else
defines_variable() { outline_has "variable $1$NEWLINE"; }
defines_type() { outline_has "type $1$NEWLINE"; }
mentions() { outline_has "word $1$NEWLINE"; }
includes() { case $outlined in *"$NEWLINE"file*[/\ ]"$1$NEWLINE"*) ;; *) return 1 ;; esac; }
declares_course() { outline_has "course $1$NEWLINE"; }
renames_malloc() { outline_has "renames$NEWLINE"; }

# Loads the course that the file is for.
recognise_course() {
    list_courses
    best='' best_priority=1000
    for name in $courses; do
        load_course "$name"
        if [ "$priority" -lt "$best_priority" ] && recognise; then
            best=$name best_priority=$priority
        fi
    done
    load_course "${best:-$(default_course)}"
}

# Sets $checker, $checker_kind and $checker_symbol, by which the driver calls it. If the checker is
# static, prints the C that makes it reachable. One that wants pointers cannot be called.
find_checker() {
    checker='' checker_symbol='' checker_kind=CHECKER_NONE
    for name in $checkers; do
        read -r linkage result parameters <<END
$(sed -n "s/^function $name //p" "$scratch/outline")
END
        case $linkage:$result:$parameters in ::* | *:pointer:* | *:other) continue ;; esac
        checker=$name checker_symbol=$name
        case $result in void) checker_kind=CHECKER_VOID ;; bool) checker_kind=CHECKER_BOOL ;; *) checker_kind=CHECKER_INT ;; esac
        [ "$linkage" = static ] || return 0
        prototype=$(prototypes "$name" static | sed 's/static //')
        if [ -n "$prototype" ]; then
            checker_symbol=mdriver_static_checker
            echo "#include <stddef.h>$NEWLINE#include <stdint.h>${NEWLINE}static $prototype"
            echo "$prototype" | sed "s/$name.*/$checker_symbol(int line)/"
            echo "{ $([ "$result" = void ] || echo return) $name($([ "$parameters" = none ] || echo line)); }"
            return
        fi
        checker='' checker_symbol='' checker_kind=CHECKER_NONE
    done
}

# prototypes [NAME LINKAGE]: of the course's functions, as the file defines them, on one line. Those
# with types that are not known before the file's first line are left out.
prototypes() {
    # shellcheck disable=SC2116 # echo takes out the line breaks, which BSD awk refuses here
    awk -v wanted=" $(echo ${1:-$init $malloc $free $realloc $calloc $checkers $declares}) " -v kind="${2:-extern}" \
        -v known=" extern static const void char short int long unsigned _Bool size_t uint32_t uint64_t intptr_t $types " '
        $1 == "type" && $2 == "bool" { own_bool = 1 }
        $1 == "function" { linkage = $3 }
        $1 == "head" && linkage == kind && index(wanted, " " $2 " ") {
            sub(/^head [^ ]* /, "")
            if (!own_bool)
                while (match($0, /(^|[ (,])bool /))
                    $0 = substr($0, 1, RSTART + RLENGTH - 6) "_Bool " substr($0, RSTART + RLENGTH)
            bare = $0
            if (bare ~ /\( *[A-Za-z0-9_]+ *[,)]/ && bare !~ /\( *void *\)/)
                next # an old-style definition
            gsub(/[A-Za-z0-9_]+ *[(,)]/, " ", bare)
            for (i = split(bare, words, /[^A-Za-z0-9_]+/); i > 0; i--)
                if (words[i] != "" && !index(known, " " words[i] " "))
                    next
            printf "%s;", $0
        }' "$scratch/outline"
}
