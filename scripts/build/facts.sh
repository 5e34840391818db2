# shellcheck shell=sh disable=SC2154 # variables are shared
# Writes what the build knows as C, for driver/subject/course.h and facts.h.

# A C string of any text.
c_string() {
    case $1 in
    *[!A-Za-z0-9\ _./,:=+-]*) printf '"%s"' "$(printf '%s' "$1" | od -An -v -to1 | tr -d '\n' | sed 's/  */\\/g; s/\\$//')" ;;
    *) printf '"%s"' "$1" ;;
    esac
}

# A list of strings that ends in NULL, from lines.
c_list() {
    printf '(const char *const[]){'
    while IFS= read -r item; do
        [ -z "$item" ] || { c_string "$item" && printf ', '; }
    done
    printf '%s0}' "${1:+$1, }"
}

# The course that is loaded.
course_in_c() {
    cat <<END
{
    .name = "$course", .title = $(c_string "$title"),
    .alignment = $alignment, .heap_limit = $heap_limit, .int_steps = $int_steps,
    .uses_weights = $uses_weights, .static_limit = $static_limit,
    .util = {$util_points, $util_low, $util_high},
    .speed = {$speed_points, $speed_low, $speed_high},
    .speed_measure = $speed_measure, .reference_kops = $reference_kops,
    .index_joiner = '$index_joiner', .verbosity = $verbosity,
    .traces = $(printf '%s\n' "$traces" | tr ' ' '\n' | c_list "$traces_macro"),
    .runs_whole_folder = $runs_whole_folder, .generation = $generation,
}
END
}

# text_fact FIELD TEXT
text_fact() {
    [ -z "$2" ] || printf '    .%s = %s,\n' "$1" "$(c_string "$2")"
}

# entry_fact FIELD FUNCTION
entry_fact() {
    address=0
    case $1 in init | malloc | free) address=$2 ;; *) ! defines "$2" || address=$2 ;; esac
    printf '    .%s = {"%s", %s},\n' "$1" "$2" "$address"
}

footprint_facts() {
    read -r static_bytes libc_calls <<END
$(binutil nm -f sysv "$scratch/mm.o" 2>/dev/null | awk -f "$root/scripts/build/footprint.awk")
END
    [ -z "$static_bytes" ] || echo "    .knows_footprint = true, .static_bytes = $static_bytes,"
    text_fact libc_calls "$libc_calls"
}

write_facts() {
    find_checker
    echo '#include "driver/subject/facts.h"'
    for function in $init $malloc $free $realloc $calloc $checker; do
        echo "void $function(void);"
    done
    echo 'extern const char team[];'
    echo 'struct facts mdriver_facts(void) { return (struct facts){'
    text_fact name "$label"
    text_fact interface "$course"
    text_fact course "${COURSE:-}"
    echo "    .alignment = ${alignment:-0}, .checker_kind = $checker_kind,"
    entry_fact init "$init"
    entry_fact malloc "$malloc"
    entry_fact free "$free"
    entry_fact realloc "$realloc"
    entry_fact calloc "$calloc"
    entry_fact checker "$checker"
    ! returns "$init" bool || echo '    .init_returns_bool = true,'
    ! defines_variable team || echo '    .team = team,'
    footprint_facts
    text_fact home "${LAB_HOME:-$root}"
    echo '};}'
}
