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
    .name = "$course", .title = $(c_string "$title"), .caveat = $(c_string "$caveat"),
    .memory = $memory, .grows_by = "$grows_by", .int_steps = $int_steps,
    .largest_request = $largest_request, .has_either_width = $has_either_width,
    .alignment = $alignment, .heap_limit = $heap_limit, .heap_allowance = $heap_allowance,
    .is_lenient = $is_lenient, .uses_weights = $uses_weights, .static_limit = $static_limit,
    .util = {$util_points, $util_low, $util_high}, .steady_points = $steady_points,
    .speed = {$speed_points, $speed_low, $speed_high},
    .speed_measure = $speed_measure, .reference_kops = $reference_kops,
    .checkpoint = {{$checkpoint_points, $checkpoint_util_low, $checkpoint_util_high},
        {100 - $checkpoint_points, $checkpoint_speed_low, $checkpoint_speed_high}, $checkpoint_reference_kops},
    .table_form = $table_form, .autolab_form = $autolab_form,
    .index_joiner = '$index_joiner', .verbosity = $verbosity,
    .traces = $(printf '%s\n' "$traces" | tr ' ' '\n' | c_list "$traces_macro"),
    .trace_folder = "$trace_folder", .runs_whole_folder = $runs_whole_folder, .generation = $generation,
}
END
}

# text_fact FIELD TEXT
text_fact() {
    [ -z "$2" ] || printf '    .%s = %s,\n' "$1" "$(c_string "$2")"
}

# entry_fact FIELD FUNCTION [SYMBOL]
entry_fact() {
    address=${3:-0}
    ! defines "$2" || address=$2
    [ -z "$2" ] || printf '    .%s = {"%s", %s},\n' "$1" "$2" "$address"
}

footprint_facts() {
    read -r static_bytes libc_calls <<END
$(list_symbols -f sysv | awk -f "$root/scripts/build/footprint.awk")
END
    [ -z "$static_bytes" ] || echo "    .knows_footprint = true, .static_bytes = $static_bytes,"
    text_fact libc_calls "$libc_calls"
}

# The lists and the rules that the facts point to.
write_tables() {
    printf '%s\n' "static const char *const *const NOTES = $(printf '%s' "${LAB_NOTES:-}${helpers:+with $helpers$NEWLINE}${notes:-}" | c_list);"
    printf '%s\n' "static const char *const *const HANDOUT_TRACES = $(printf '%s\n' "${handout_traces:-}" | c_list);"
    printf '%s\n' "static const char *const *const ARGUMENTS = $({ echo "$kind" && cat "$scratch/arguments"; } | c_list);"
    case $library in "$root"/*) own_library=${library#"$root"/} ;; *) own_library=$library ;; esac
    printf '%s\n' "static const char *const *const TOOLCHAIN = $(printf '%s\n' "LAB_OWN_CC=$CC_GIVEN" "LAB_OWN_CFLAGS=$CFLAGS" \
        "LAB_OWN_LDFLAGS=${LDFLAGS:-}" "LAB_OWN_LIBRARY=${LAB_INSTALLED_LIBRARY:-$own_library}" | c_list);"
    printf '%s\n' "static const char *const *const SETTINGS = $(printf '%s\n' "COURSE=${COURSE:-}" "ALIGNMENT=${ALIGNMENT:-}" \
        "FIT=${FIT:-}" "ORDER=${ORDER:-}" "LAB_IGNORE_HANDOUT=${LAB_IGNORE_HANDOUT:-}" "LAB_HANDOUT=${LAB_HANDOUT:-}" | c_list);"
    echo 'static const struct input INPUTS[] = {'
    [ -n "${LAB_HOME:-}" ] || while read -r sum size input; do
        printf '    {%s, %sU, %s},\n' "$(c_string "$input")" "$sum" "$size"
    done <"$scratch/inputs"
    echo '    {0}};'
    echo 'static const struct warning WARNINGS[] = {'
    [ ! -s "$scratch/log" ] || LC_ALL=C awk -f "$root/scripts/build/warnings.awk" "$scratch/log"
    echo '    {0}};'
    [ -z "${rules_origin:-}" ] || printf '%s\n' "static const struct course RULES = $rules_in_c;"
}

handout_facts() {
    has_handout || return 0
    [ -z "${LAB_HANDOUT:-}" ] || echo '    .handout.was_named = true,'
    text_fact handout.folder "$(absolute "$handout")"
    text_fact handout.trace_folder "${handout_trace_folder:-}"
    text_fact handout.origin "$rules_origin"
    echo "    .handout.sets_scoring = $scoring_is_handouts,"
    [ -z "$rules_origin" ] || echo '    .handout.rules = &RULES,'
}

write_facts() {
    printf '#include "%s"\n' config.h driver/subject/facts.h
    for function in $init $malloc $free $realloc $calloc $checker_symbol; do
        echo "void $function(void);"
    done
    echo 'extern const char team[];'
    echo 'char mdriver_data_end = 1, mdriver_bss_end;'
    write_tables
    echo 'struct facts mdriver_facts(void) { return (struct facts){'
    text_fact name "$label"
    text_fact interface "$course"
    text_fact course "$chosen"
    text_fact declared_course "${declared:-}"
    [ -z "${ALIGNMENT:-}" ] && [ "$kind" = file ] || echo "    .alignment = $alignment,"
    for field in init malloc free realloc calloc; do
        eval "entry_fact $field \"\$$field\""
    done
    entry_fact checker "$checker" "$checker_symbol"
    text_fact checker_names "$(echo "$checkers" | sed 's/ / or /g')"
    echo "    .checker_kind = $checker_kind,"
    ! returns "$init" bool || echo '    .init_returns_bool = true,'
    ! defines_variable team || echo '    .team = team,'
    [ ! -f "$root/courses/$course/adapter.c" ] || echo '    .adapt = course_adapt,'
    [ "${LAB_PURPOSE:-}" != count ] || echo '    .counts_work = true,'
    footprint_facts
    handout_facts
    text_fact home "${LAB_HOME:-$root}"
    if [ "$kind" = file ]; then text_fact recipe.folder "$PWD"; else text_fact recipe.folder /; fi
    echo '    .recipe.arguments = ARGUMENTS, .recipe.toolchain = TOOLCHAIN, .recipe.settings = SETTINGS,'
    echo '    .handout.traces = HANDOUT_TRACES, .notes = NOTES, .inputs = INPUTS, .warnings = WARNINGS};}'
}
