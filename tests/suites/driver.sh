# shellcheck shell=sh
# The command line, and the output that scripts rely on.
. "${root:?}/tests/harness.sh"

setup() {
    build_driver variant implicit
}

grading_lines_keep_their_form() {
    drive 0 -avglA -f "$SHORT"
    says out 'Results for libc malloc:'
    says out 'trace  valid  util     ops      secs  Kops'
    matches out '^ 0       yes   9[0-9]%      10  0\.[0-9]{6} +[0-9]+ +short1-bal.rep$'
    matches out '^Total +9[0-9]% +10 '
    matches out '^Utilization 9[0-9.]+% over 1 trace; speed [0-9.e-]+ x libc'
    matches out '^Perf index = 5[0-9] \(util\) \+ [0-9]+ \(thru\) = [0-9]+/100$'
    matches out '^correct:1$'
    matches out '^perfidx:[0-9]+$'
    tail -n 1 out >last
    matches last '^\{"scores": \{"Autograded Score": [0-9.]+\}, "scoreboard": \[[0-9.]+, 0, [0-9]+, 9[0-9.]+\]\}$'
}
check grading_lines_keep_their_form

verbosity_has_levels() {
    drive 0 -v 0 -c "$SHORT"
    lacks out 'Results for'
    drive 0 -v "$SHORT" -c"$SHORT"
    says out 'Results for'
    lacks out 'Static data'
    drive 0 -v2 -c "$SHORT"
    says out 'Static data'
    drive 0 -T -c "$SHORT"
    equal "$(grep '^0' out | cut -f 2,4,7)" "$(printf 'yes\t10\tshort1-bal.rep')"
}
check verbosity_has_levels

# The blocks take 208, 128 and 408 bytes, then a merged hole, then 208 more; 16 go to the index.
json_has_exact_figures() {
    name=$(printf 'we"ird\\\t\377.rep')
    cp "$SHORT" "$name" 2>/dev/null || name=$SHORT
    drive 0 --json "$name"
    is_json
    equal "$(json allocator) $(json valid) $(json ops) $(json peak_payload) $(json heap_size)" "implicit true 10 880 968"
    equal "$(json util)" 0.909091
    lacks out '"(secs|kops|score)": 0(\.0*)?[,}]'
}
check json_has_exact_figures

traces_come_from_anywhere() {
    drive 0 --json -c - <"$SHORT"
    equal "$(json name)" stdin
    drive 0 -c short2-bal.rep
    drive 0 -g -t "$root/traces" -f short1-bal.rep -c short2-bal.rep
    says out correct:2
}
check traces_come_from_anywhere

a_folder_gives_every_trace_or_the_editions_list() {
    mkdir folder
    drive 2 -t folder
    says err 'holds no traces'
    cp "$SHORT" folder/no_extension
    echo 'a note about traces' >folder/README
    for name in amptjp cccp cp-decl expr coalescing random random2 binary binary2 realloc; do
        cp "$SHORT" "folder/$name-bal.rep"
    done
    drive 0 -c folder
    says out 'every trace (11)'
    cp "$SHORT" folder/realloc2-bal.rep
    drive 0 -v -c folder/
    says out "the 2002 edition's 11 traces"
    matches out '^ 4 .*coalescing-bal.rep$'
}
check a_folder_gives_every_trace_or_the_editions_list

a_bad_trace_does_not_stop_the_others() {
    echo 'f 0' >bad.rep
    drive 2 --json bad.rep missing.rep "$SHORT"
    is_json
    says err 'missing.rep: cannot open'
    equal "$(json valid) $(grep -c '"message"' out)" "true 2"
}
check a_bad_trace_does_not_stop_the_others

a_trace_too_large_is_skipped() {
    mkdir mixed
    cp "$SHORT" mixed
    echo 'a 0 3000000' >mixed/large.rep
    drive 0 --max-heap 2M -c mixed
    matches err 'large.rep: skipped: .*--max-heap'
    drive 2 --max-heap=2MiB mixed/large.rep
    drive 0 --max-heap 3m -c mixed/large.rep
}
check a_trace_too_large_is_skipped

bad_usage() {
    drive 2 "$@"
    matches err '^mdriver: '
}
for arguments in -x --nonsense -f '-d 3' '-s -1' '-s soon' '--max-heap 0' '--max-heap 1X' '--max-heap -1' \
    '--max-heap 99999999T' '--course 1999' --json=1 '--shrink out.rep' '-t nowhere' '--stop-at x'; do
    # shellcheck disable=SC2086 # a list of words
    check bad_usage $arguments
done

help_and_version() {
    drive 0 -h
    says out Examples:
    says out --explain
    [ "$(wc -l <out)" -le 23 ]
    lacks out '.{80}'
    drive 0 --help
    lacks out '.{81}'
    sed 's/\\-/-/g' "$root/docs/mdriver.1" >manual
    grep -oE '^ +--?[a-zA-Z][a-z-]*' out >options
    says options --json
    while read -r option; do
        says manual "$option"
    done <options
    drive 0 --version
    matches out '^mdriver \(malloclab\) [0-9.]+$'
}
check help_and_version

# The starter has an 8-byte header and reuses nothing: 1008 + 24 + 24 + 2008 + 512 bytes.
with_starter_and_trace() {
    build_driver file "$root/variants/starter.c"
    printf '%s\n' 'a 0 1000' 'a 1 9' 'a 2 9' 'f 0' 'a 3 2000' 'f 3' 'a 4 500' >t.rep
}

explain_accounts_for_every_byte() {
    with_starter_and_trace
    drive 0 --explain -c t.rep
    says out 'the heap of 3576 bytes at the peak (line 5)'
    matches out 'payload +2018 '
    matches out 'alignment padding +14 '
    matches out 'small gaps +16 '
    matches out 'holes +1016 '
    matches out 'unused end +512 '
    matches out '^  \[\.{18}[-+#]{37,38}\.{8,9}\]$'
    says out 'size 9: 30 bytes over 2 blocks'
    says out '1 request grew the heap'
    says out 'line 7 (a 4 500) added 512 bytes'
}
check explain_accounts_for_every_byte

plot_data_follows_the_trace() {
    with_starter_and_trace
    drive 0 --plot-data data -c t.rep
    equal "$(sed -n '6p;$p' data.timeline.tsv | tr '\t\n' '  ')" '5 2018 3064 7 518 3576 '
    equal "$(head -n 1 data.map.tsv | cut -f 50,200) $(tail -n 1 data.map.tsv | cut -f 50,350)" "$(printf '100\t-1 0\t100')"
    drive 2 --plot-data nowhere/data -c t.rep
}
check plot_data_follows_the_trace

huge_blocks_cost_no_memory() {
    needs is_64_bit
    build_driver file "$root/variants/starter.c"
    printf 'a 0 70000000000\na 1 8\nf 0\n' >huge.rep
    drive 0 --json -s 20 --max-heap 100G -c huge.rep
    equal "$(json heap_size)" 70000000024
}
check huge_blocks_cost_no_memory

on_a_terminal() {
    needs is_native
    needs script -qec true /dev/null
    NO_COLOR=1 script -qec "./mdriver $*" /dev/null </dev/null | tr -d '\r' >out
}

a_short_trace_is_shown_on_a_terminal() {
    build_driver variant implicit
    printf 'a 0 1000\na 1 1000\nf 0\nr 1 1500\n' >four.rep
    drive 0 -V -f four.rep
    lacks out 'at offset'
    drive 0 --plot-data four -c four.rep
    on_a_terminal -V -f four.rep
    equal "$(awk '/\|$/ { printf "%s %s,", $1, $(NF - 1) }' out)" \
        "$(awk 'NR > 1 { printf "%s %s,", substr("aafr", $1, 1), $3 }' four.timeline.tsv)"
    matches out '^  a 0 1000 +[0-9]+ +[0-9]+  \|#+\.*\|$'
    matches out '^  f 0 +[0-9]+ +[0-9]+  \|-+=+\.*\|$'
}
check a_short_trace_is_shown_on_a_terminal

errors_that_are_alike_fold_on_a_terminal() {
    build_faulty FREE_OF_NULL
    set -- --brief -c checks/free-null.rep -c checks/free-null.rep -c checks/free-null.rep -c checks/free-null.rep
    cp -R "$root/traces/checks" .
    drive 1 "$@"
    equal "$(grep -c '^ERROR' out)" 4
    on_a_terminal "$@" || :
    equal "$(grep -c 'ERROR' out)" 2
    says out 'ERROR [3 more traces]: mm_free crashed'
}
check errors_that_are_alike_fold_on_a_terminal
