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
named(side) = sides[column(1)] == side ? column(2) : NaN
plot for [a = 1:allocators] 'tradeoff.tsv' using ($1 == a ? $2 : NaN):($3 / 1000) \
         with points pointtype shape(a) pointsize (format eq 'svg' ? 2.2 : 3.2) linewidth 3 linecolor rgb colour(a), \
     '' using (named(0)):($3 / 1000):(names[$1]) with labels left offset 1.3, 0, \
     '' using (named(1)):($3 / 1000):(names[$1]) with labels right offset -1.3, 0, \
     '' using (named(2)):($3 / 1000):(names[$1]) with labels center offset 0, 1, \
     '' using (named(3)):($3 / 1000):(names[$1]) with labels center offset 0, -1, \
     libc_kops / 1000.0 dashtype 2 linewidth 2 linecolor rgb '#444444'
