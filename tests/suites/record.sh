# shellcheck shell=sh
# The recorder.
. "${root:?}/tests/harness.sh"
can_preload || { skip "recording: not in this configuration" && exit; }
compile recorded
compile malloc_family -fno-builtin -pthread
build_driver variant tuned

record() {
    sh "$root/scripts/record" "$@"
}

text_of() {
    tr '\n' ',' <"$1"
}

# The driver warns about a header that is not true.
all_replay() {
    drive 0 -c "$@"
    lacks err warning
}

KNOWN='1,2,4,5555,a 0 1111,a 1 2222,r 0 3333,f 1,'

# survives ENDING STATUS
survives() {
    exits "$2" record -o "my trace.rep" -- ./recorded "$1"
    equal "$(text_of "my trace.rep")" "$KNOWN"
    rm "my trace.rep"
}
check survives return 0
check survives _exit 7
check survives crash 139

a_killed_program_loses_nothing() {
    exits 137 record -o killed.rep -- ./recorded kill
    equal "$(sed -n '3p;$p' killed.rep | tr '\n' ,)" '100004,f 50001,'
    all_replay killed.rep
}
check a_killed_program_loses_nothing

each_process_gets_a_trace() {
    exits 0 record -o family.rep ./recorded fork
    equal "$(text_of family.rep)" "$KNOWN"
    equal "$(text_of family.1.recorded.rep)" '1,1,2,4444,a 0 4444,f 0,'
    equal "$(text_of family.2.recorded.rep)" "$KNOWN"
}
check each_process_gets_a_trace

the_whole_family_is_recorded_across_threads() {
    mkdir threads
    exits 0 record -o threads/all.rep -- ./malloc_family
    equal "$(grep -c '^ok ' out)" 6
    [ "$(sed -n 3p threads/all.rep)" -gt 150000 ]
    all_replay threads
}
check the_whole_family_is_recorded_across_threads

input_and_output_are_untouched() {
    printf 'b\na\n' >letters
    exits 0 record -o sort.rep -- sort <letters
    equal "$(text_of out)$(cat err)" a,b,
    all_replay sort.rep
}
check input_and_output_are_untouched

what_cannot_be_recorded_gets_a_message() {
    exits 127 record -o none.rep -- no-such-command
    exits 2 record -o nowhere/none.rep -- ./recorded
    says err 'cannot write'
    exits 2 record ./recorded
    compile recorded -static
    exits 2 record -o none.rep -- ./recorded
    says err 'statically linked'
    [ ! -e none.rep ]
}
check what_cannot_be_recorded_gets_a_message
