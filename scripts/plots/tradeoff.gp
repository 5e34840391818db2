set title 'Utilization against throughput: up and right is better'
set xlabel 'utilization, %'
set ylabel 'million requests a second'
set format y '%g'
stats 'tradeoff.tsv' using 3 name 'KOPS' nooutput
set logscale y
set xrange [lowest_util:101]
set yrange [KOPS_min / 2500:(KOPS_max > libc_kops ? KOPS_max : libc_kops) / 500.0]
unset key
set arrow from util_limit, graph 0 to util_limit, graph 1 nohead dashtype 3 linewidth 2 linecolor rgb '#444444'
set label 'alignment limit' at util_limit, graph 0 rotate left offset -1, 0.5 textcolor rgb '#444444'
if (libc_kops > 0) {
    set label 'libc' at graph 0, first libc_kops / 1000.0 left offset 0.5, 0.6 textcolor rgb '#444444'
}
# sides has the place of each name: 0 right of its point, 1 left, 2 above and 3 below.
do for [a = 1:allocators] {
    if (speeds[a] > 0) {
        set label 100 + a names[a] at utils[a], speeds[a] / 1000.0 left offset 1.3, 0
        if (sides[a] == 1) { set label 100 + a right offset -1.3, 0 }
        if (sides[a] >= 2) { set label 100 + a center offset 0, (sides[a] == 2 ? 1 : -1) }
    }
}
plot for [a = 1:allocators] 'tradeoff.tsv' using ($1 == a ? $2 : NaN):($3 / 1000) \
         with points pointtype shape(a) pointsize (format eq 'svg' ? 2.2 : 3.2) linewidth 3 linecolor rgb colour(a), \
     libc_kops / 1000.0 dashtype 2 linewidth 2 linecolor rgb '#444444'
