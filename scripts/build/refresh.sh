# shellcheck shell=sh disable=SC2154 # variables are shared
# Builds only what has changed. Dates cannot tell: settings have none, and editors save at any time.

# sum_lab PATH...: of all files in or below those paths of the lab.
sum_lab() {
    (cd "$root" && find "$@" -type f -exec cksum {} +) 2>/dev/null
}

# Whatever of the lab itself can bear on a build.
lab_fingerprint() {
    sum_lab config.h mdriver.c memlib.c memlib.h mm.c mm.h variants classroom courses driver preload scripts
}

# The part of that which bears on the driver's library.
driver_fingerprint() {
    sum_lab config.h mdriver.c memlib.c memlib.h mm.h courses driver scripts/build/course-table scripts/build/facts.sh
}

# The settings, and the names in the first file's folder, since a new header there changes the build.
fingerprint() {
    printf '%s\n' "$root" "$PWD" "$@" "${CC:-}" "${LAB_CFLAGS:-}" "${LDFLAGS:-}" "${FIT:-}" "${ORDER:-}" \
        "${ALIGNMENT:-}" "${COURSE:-}" "${LAB_FILE_CFLAGS:-}" "${LAB_NOTES:-}" "${LAB_PURPOSE:-}" "${LAB_IGNORE_HANDOUT:-}"
    [ -z "${LAB_HANDOUT:-}" ] || printf '%s\n' "$LAB_HANDOUT"/*.[ch]
    lab_fingerprint
    [ "$kind" = variant ] || printf '%s\n' "$(folder_of "$allocator")"/*.[ch]
    cat "$output" ${library:+"$library"}
}

is_fresh() {
    [ "$(fingerprint "$@" 2>/dev/null | cksum)" = "$(cat "$stamp" 2>/dev/null)" ] && inputs_unchanged "$stamp.inputs"
}

# rebuild COMMAND...: it must write $output.new.$$, which then becomes $output. $stamp keeps the proof.
rebuild() {
    # After a failed build, the old program must not pass for the new one.
    rm -f "$stamp" "$output"
    trap 'rm -f "$output.new.$$" "$stamp.inputs.$$"' EXIT
    exit_on_signals
    for attempt in 1 2 3; do
        LAB_INPUTS=$stamp.inputs.$$ "$@" || exit
        ! inputs_unchanged "$stamp.inputs.$$" || break
        [ $attempt = 3 ] || echo "A source was saved during the build, so it is built again." >&2
    done
    { mv -f "$stamp.inputs.$$" "$stamp.inputs" && mv -f "$output.new.$$" "$output"; } || die "$output: cannot write"
}

mark_fresh() {
    fingerprint "$@" 2>/dev/null | cksum >"$stamp"
}
