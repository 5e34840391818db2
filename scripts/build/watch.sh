# shellcheck shell=sh disable=SC2154 # variables are shared
# The other builds of an allocator, chosen by LAB_PURPOSE:
#   debug   unoptimized, with macros, for gdb
#   watch   unoptimized, and calling driver/watch/hooks.c at every load, store, branch and call
#   count   optimized as usual, with the same calls but those for functions

is_clang() {
    $1 --version 2>&1 | grep -q clang
}

# purpose_flags COMPILER
purpose_flags() {
    case ${LAB_PURPOSE:-} in
    '') return ;;
    debug)
        echo -O0 -g3
        ! is_clang "$1" || echo -fdebug-macro
        return
        ;;
    watch) echo -O0 -fno-builtin -finstrument-functions ;;
    esac
    echo -fno-sanitize=all -U_FORTIFY_SOURCE -fno-lto
    # clang has no runtime for 32 bits and would refuse, but its compiler proper does not mind.
    if is_clang "$1"; then
        echo -Xclang -fsanitize=thread -mllvm -tsan-instrument-read-before-write -fsanitize-coverage=bb,no-prune,trace-pc
    else
        echo -fsanitize=thread -fsanitize-coverage=trace-pc
    fi
}

# Points the object's calls at the hooks. objcopy gives a new name to one symbol at a time.
redirect_calls() {
    case ${LAB_PURPOSE:-} in watch | count) ;; *) return 0 ;; esac
    list_symbols -uP | awk '
        $1 ~ /^(__tsan_|mem_|mm_)?mem(cpy|move)$/ { hook = "copy" }
        $1 ~ /^(__tsan_|mem_|mm_)?memset$/ { hook = "fill" }
        $1 ~ /^(malloc|calloc|realloc)$/ { hook = $1 }
        $1 ~ /^mem_(read|write)$/ { hook = substr($1, 5) }
        $1 == "__cyg_profile_func_enter" { hook = "entry" }
        $1 == "__cyg_profile_func_exit" { hook = "exit" }
        $1 == "__sanitizer_cov_trace_pc" { hook = "branch" }
        hook != "" { n = ++turn[hook]; line[n] = line[n] " --redefine-sym " $1 "=mdriver_watched_" hook; hook = "" }
        END { for (i = 1; i in line; i++) print line[i] }' >"$scratch/renamings"
    [ -s "$scratch/renamings" ] || return
    while read -r renamings; do
        # shellcheck disable=SC2086 # a list of flags
        binutil objcopy $renamings "$scratch/mm.o" || return
    done <"$scratch/renamings"
}
