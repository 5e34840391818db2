# shellcheck shell=sh disable=SC2034,SC2154
# What the handouts call their settings. The names are common to all that descend from CS:APP's.

HANDOUT_HEADERS='config.h memlib.h'
HANDOUT_MACROS='ALIGNMENT R_ALIGNMENT MAX_HEAP MAX_HEAP_SIZE MAX_DENSE_HEAP MEM_ALLOWANCE UTIL_WEIGHT
    UTIL_I_WEIGHT MIN_SPACE MAX_SPACE AVG_LIBC_THRUPUT MIN_SPEED MAX_SPEED MIN_THROUGHPUT MAX_THROUGHPUT
    MIN_SPEED_RATIO MAX_SPEED_RATIO LIBC_MULTIPLIER MAX_BASE_THROUGHPUT DEFAULT_TRACEFILES TRACEDIR
    UTIL_WEIGHT_CHECKPOINT MIN_SPACE_CHECKPOINT MAX_SPACE_CHECKPOINT MIN_SPEED_RATIO_CHECKPOINT
    MAX_SPEED_RATIO_CHECKPOINT MIN_THROUGHPUT_CHECKPOINT MAX_THROUGHPUT_CHECKPOINT'

take_handout_limits() {
    for macro in ALIGNMENT R_ALIGNMENT; do
        ! handout_number $macro 'x == 4 || x == 8 || x == 16 || x == 32 || x == 64' || alignment=$value
    done
    for macro in MAX_HEAP MAX_HEAP_SIZE MAX_DENSE_HEAP; do
        ! handout_number $macro 'x == int(x) && x >= 1 && x <= 2 ^ 46' || heap_limit=$value
    done
    ! handout_number MEM_ALLOWANCE 'x == int(x) && x >= 0' || heap_allowance=$value
}

# speed_ramp LOW_MACRO HIGH_MACRO MEASURE UNIT
speed_ramp() {
    handout_number "$2" 'x > 0' || return 0
    speed_measure=$3 speed_low=0 speed_high="$value / $4"
    ! handout_number "$1" "x >= 0 && x < $value" || speed_low="$value / $4"
}

take_handout_speed() {
    if handout_text MAX_SPEED_RATIO; then
        measure=SPEED_VERSUS_REFERENCE
        ! handout_text MAX_HEAP_SIZE || measure=SPEED_TOTAL_VERSUS_REFERENCE # Penn State's
        speed_ramp MIN_SPEED_RATIO MAX_SPEED_RATIO $measure 1.0
        reference_kops=$(course_setting 2016 reference_kops)
    elif [ "$speed_measure" != SPEED_EACH_VERSUS_LIBC ]; then
        speed_ramp NONE AVG_LIBC_THRUPUT SPEED_TOTAL_KOPS 1e3
        speed_ramp MIN_SPEED MAX_SPEED SPEED_TOTAL_KOPS 1e3
    fi
    speed_ramp MIN_THROUGHPUT MAX_THROUGHPUT SPEED_TOTAL_KOPS 1.0
    speed_ramp NONE LIBC_MULTIPLIER SPEED_EACH_VERSUS_LIBC 1.0
    ! handout_number MAX_BASE_THROUGHPUT 'x > 0' || reference_kops="$value / 1e3"
}

# The speed is in the unit of the final rules, so the usual checkpoint cannot stand in for a missing one.
take_handout_checkpoint() {
    checkpoint_points=0
    handout_number MAX_SPEED_RATIO_CHECKPOINT 'x > 0' || handout_number MAX_THROUGHPUT_CHECKPOINT 'x > 0' || return 0
    checkpoint_speed_low=0 checkpoint_speed_high=$value checkpoint_util_low=0 checkpoint_util_high=1
    for macro in MIN_SPEED_RATIO_CHECKPOINT MIN_THROUGHPUT_CHECKPOINT; do
        ! handout_number $macro "x >= 0 && x < $checkpoint_speed_high" || checkpoint_speed_low=$value
    done
    ! handout_number MAX_SPACE_CHECKPOINT 'x > 0 && x <= 1' || checkpoint_util_high=$value
    ! handout_number MIN_SPACE_CHECKPOINT "x >= 0 && x < $checkpoint_util_high" || checkpoint_util_low=$value
    ! handout_number UTIL_WEIGHT_CHECKPOINT 'x > 0 && x <= 1' || checkpoint_points="100 * $value"
    [ "$checkpoint_reference_kops" != 0 ] || checkpoint_reference_kops=$reference_kops
}

take_handout_rules() {
    take_handout_limits
    ! LC_ALL=C grep -aqs AUTORESULT_STRING "$handout/mdriver.c" || autolab_form=AUTOLAB_STRING
    handout_number UTIL_WEIGHT 'x >= 0 && x <= 1' || return 0
    scoring_is_handouts=1 util_weight=$value
    util_points="100 * $value" steady_points=0 util_low=0 util_high=1
    ! handout_number UTIL_I_WEIGHT "x >= 0 && x + $util_weight <= 1" || steady_points="100 * $value"
    speed_points="100 - $util_points - $steady_points"
    ! handout_number MAX_SPACE 'x > 0 && x <= 1' || util_high=$value
    ! handout_number MIN_SPACE "x >= 0 && x < $util_high" || util_low=$value
    take_handout_speed
    take_handout_checkpoint
}

# Sets $handout_traces, a name a line, and $handout_trace_folder.
take_handout_traces() {
    handout_trace_folder=
    ! handout_text TRACEDIR || handout_trace_folder=$(printf '%s\n' "$value" | cut -d '"' -f 2)
    handout_text DEFAULT_TRACEFILES || return 0
    handout_traces=$(printf '%s\n' "$value" | awk -F '"' -v unfit=" $unfit_traces " '
        { for (i = 2; i < NF; i += 2) if (!index(unfit, " " $i " ")) print $i }')
}
