# shellcheck shell=sh
# The generator, compare, plot and the benchmark.
. "${root:?}/tests/harness.sh"
export CFLAGS="$FLAGS"

the_generator_reproduces_the_suite() {
    sh "$root/scripts/generate" --all made
    set -- made/*
    equal $# 8
    for trace; do
        cmp "$trace" "$root/traces/${trace#made/}"
    done
    exits 0 sh "$root/scripts/generate" random 2
    if cmp -s out made/random.rep; then fail "the seed makes no difference"; fi
    exits 2 sh "$root/scripts/generate" unheard-of
}
check the_generator_reproduces_the_suite

our_traces_suit_the_courses_drivers() {
    awk 'FNR > 4 && !(/^[ar] [0-9]+ [1-9][0-9]*$/ || /^f [0-9]+$/) { exit 1 }' "$root"/traces/*.rep
    build_driver variant segregated
    drive 0 --course 2002 -c "$root/traces"
    lacks err warning
    [ "$(cat "$root"/traces/*.rep | wc -c)" -lt 7000000 ]
}
slow check our_traces_suit_the_courses_drivers

compare_prints_tables_and_csv() {
    exits 0 sh "$root/scripts/compare" -f "$SHORT" -o out.csv implicit explicit:best:address
    matches out '^utilization, % +implicit .*best:address +limit$'
    matches out '^short1-bal.rep +90.9 +[0-9.]+ +100.0$'
    matches out '^throughput, Kops .* libc$'
    equal "$(head -n 1 out.csv)" allocator,trace,valid,util,ops,secs,kops,libc_kops,util_limit,weight,score,cause,static_bytes,libc_calls,deduction
    matches out.csv '^implicit,short1-bal.rep,yes,90.91,10,'
    exits 2 sh "$root/scripts/compare" tuned:best
    exits 2 sh "$root/scripts/compare" no-such-thing
}
check compare_prints_tables_and_csv

all_allocators_meet_one_libc_in_tables_that_fit() {
    exits 0 sh "$root/scripts/compare" -f "$SHORT" -f coalesce.rep -o out.csv
    lacks out '.{81}'
    matches out '^throughput, Kops .* canary +libc$'
    equal "$(grep -c ',yes,' out.csv) $(grep -v '(all)' out.csv | cut -d , -f 2,8 | sort -u | grep -c rep)" '24 2'
    echo 'my notes' >notes
    build_driver variant tuned
    drive 2 --turns notes -f "$SHORT"
    equal "$(cat notes)" 'my notes'
}
slow check all_allocators_meet_one_libc_in_tables_that_fit

plot_reuses_a_comparison_until_something_changes() {
    link_path_without gnuplot
    cp "$root/variants/starter.c" mine.c
    mkdir some
    cp "$SHORT" "$root/traces/coalesce.rep" some
    exits 0 sh "$root/scripts/compare" -t some -o out.csv implicit mine.c
    kops=$(awk '$1 == "mine.c" { print $3 }' out)
    PATH=$PWD/bin exits 0 sh "$root/scripts/plot" -t some -o plots implicit mine.c
    says out 'the last comparison'
    equal "$(awk '$4 == "mine.c" { print $3 }' plots/tradeoff.tsv)" "$kops"
    # The maps are of the file's worst trace.
    equal "$(tail -n 1 plots/heapmap-implicit.timeline.tsv | cut -f 1)" "$(grep -c '^[afr] ' some/coalesce.rep)"
    sed 's/HEADER_SIZE = ALIGNMENT/& * 2/' "$root/variants/starter.c" >mine.c
    PATH=$PWD/bin exits 0 sh "$root/scripts/plot" -t some -o plots implicit mine.c
    lacks out 'the last comparison'
    echo 'a 0 8' >some/short1-bal.rep
    PATH=$PWD/bin exits 0 sh "$root/scripts/plot" -t some -o plots implicit mine.c
    lacks out 'the last comparison'
}
slow check plot_reuses_a_comparison_until_something_changes

# One trace here is far slower than the other, and would decide all requests over all seconds.
the_total_is_the_mean_of_the_index() {
    exits 0 sh "$root/scripts/compare" -f "$SHORT" -f "$root/traces/random.rep" -o out.csv implicit
    awk '/^throughput/ { n = 0 } { kops[++n] = $2 } n == 4 { ratio = kops[4] / sqrt(kops[2] * kops[3]) }
        END { exit !(ratio > 0.99 && ratio < 1.01) }' out
    awk -F , 'END { ratio = $5 / $6 / 1000 / $7; exit !(ratio > 0.99 && ratio < 1.01) }' out.csv
}
slow check the_total_is_the_mean_of_the_index

a_folder_is_graded_whatever_it_holds() {
    mkdir -p =class/nested
    cp "$root/variants/starter.c" '=class/good, "one".c'
    cp "$root/variants/starter.c" =class/nested/mm.c
    echo 'int mm_init(void) { oops }' >=class/broken.c
    echo 'int mm_init(void) { return 0; }' >=class/partial.c
    for fault in WRONG_ASSERTION SEARCH_STANDS_STILL; do
        printf '#define FAULT %s\n#include "%s"\n' $fault "$root/tests/allocators/faulty.c" >=class/$fault.c
    done
    exits 1 sh "$root/scripts/compare" --totals -s 1 -f "$root/tests/data/faults.rep" -o grades.csv =class
    equal "$(($(wc -l <grades.csv)))" 7
    says grades.csv "\"'=class/good, \"\"one\"\".c\",(all),yes,"
    says grades.csv "'=class/nested/mm.c,(all),yes,"
    matches grades.csv 'broken.c,\(all\),no,.*does not compile: .*oops'
    matches grades.csv 'partial.c,\(all\),no,.*does not compile: .*mm_(malloc|free)'
    matches grades.csv 'WRONG_ASSERTION.c,\(all\),no,.*,0,"faults.rep: mm_malloc aborted'
    matches grades.csv 'STILL.c,\(all\),no,.*mm_malloc hung'
}
slow check a_folder_is_graded_whatever_it_holds

plots_keep_names_as_text() {
    needs have gnuplot
    name="it's \`touch hit\` \$(touch hit) <a_b>%s$(printf '\351')"
    cp "$root/variants/starter.c" "$name.c"
    cp "$SHORT" "$name.rep"
    exits 0 sh "$root/scripts/plot" -o plots -f "$name.rep" tuned "$name.c"
    for plot in utilization tradeoff timeline heapmap-tuned; do
        head -c 4 plots/$plot.png | grep -q PNG
        says plots/$plot.svg '</svg>'
    done
    says plots/timeline.svg "\`touch hit\` \$(touch hit) &lt;a_b>%sé.rep"
    says plots/utilization.svg '&lt;a_b>%sé<'
    lacks err .
    absent hit plots/hit
}
slow check plots_keep_names_as_text

without_cairo_the_svg_is_written() {
    needs have gnuplot
    mkdir plain
    cat >plain/gnuplot <<END
#!/bin/sh
case \$* in *pngcairo* | *"format = 'png'"*) exit 1 ;; esac
exec $(command -v gnuplot) "\$@"
END
    chmod +x plain/gnuplot
    PATH=$PWD/plain:$PATH exits 0 sh "$root/scripts/plot" -o svg -f short1-bal.rep implicit
    says err 'no cairo'
    filled svg/tradeoff.svg svg/tradeoff.tsv
    absent svg/tradeoff.png
}
slow check without_cairo_the_svg_is_written

# Under nohup it is ignored.
can_hang_up() {
    ! { sh -c 'kill -HUP $$'; } 2>/dev/null
}

a_hang_up_leaves_nothing_behind() {
    needs can_hang_up
    mkdir temporary hanging
    cat >hanging/cc <<END
#!/bin/sh
case \$* in *starter.c*) kill -HUP "\$(cat "$PWD/pid")" ;; esac
exec $CC "\$@"
END
    chmod +x hanging/cc
    # shellcheck disable=SC2016 # for the inner shell
    COURSE=lab CC=$PWD/hanging/cc TMPDIR=$PWD/temporary exits 129 sh -c 'echo $$ >pid && exec sh "$@"' sh "$root/scripts/compare" \
        --totals -f "$SHORT" -o stopped.csv implicit "$root/variants/starter.c"
    equal "$(ls temporary)" ''
    says err '1 finished, and kept in stopped.csv.progress'
}
slow check a_hang_up_leaves_nothing_behind

without_gnuplot_the_data_is_written() {
    link_path_without gnuplot
    PATH=$PWD/bin exits 0 sh "$root/scripts/plot" -o data -f "$SHORT" implicit
    says err 'install gnuplot'
    says data/utilization.tsv 90.91
    filled data/heapmap-implicit.map.tsv
    absent data/utilization.png
}
check without_gnuplot_the_data_is_written

the_benchmark_prints_ratios() {
    needs is_unsanitized
    mkdir one
    cp "$SHORT" one
    (cd "$root" && sh bench/build "$OLDPWD/bench")
    exits 0 ./bench one
    matches out '^short1-bal.rep +100.00 +90.91 '
    matches out '^speed, x libc +implicit +explicit +segregated +tuned +libc .*loop$'
    matches out '^geometric mean( +[0-9.e-]+){4} +1 '
}
slow check the_benchmark_prints_ratios

the_plots_name_their_points_in_any_locale() {
    needs have gnuplot
    needs is_native
    cp "$root/tests/allocators/sample2002.c" größe.c
    exits 0 env LC_ALL=C sh "$root/scripts/plot" -o plots -f "$SHORT" größe.c implicit
    lacks err '[Ww]arning'
    says plots/tradeoff.svg größe.c
    says plots/tradeoff.svg implicit
}
slow check the_plots_name_their_points_in_any_locale
