set title 'Utilization against throughput: up and right is better'
set xlabel 'utilization, %'
set ylabel 'million requests a second'
set format y '%g'
stats 'tradeoff.tsv' using 2 name 'UTIL' nooutput
stats 'tradeoff.tsv' using 3 name 'KOPS' nooutput
set logscale y
set xrange [floor((UTIL_min - 2) / 10) * 10:101]
set yrange [KOPS_min / 2500:(KOPS_max > libc_kops ? KOPS_max : libc_kops) / 500.0]
set key outside right Left reverse samplen 2 spacing 1.3
set arrow from util_limit, graph 0 to util_limit, graph 1 nohead dashtype 3 linewidth 2 linecolor rgb '#444444'
plot for [a = 1:allocators] 'tradeoff.tsv' using ($1 == a ? $2 : NaN):($3 / 1000) title names[a] \
         with points pointtype shape(a) pointsize (format eq 'svg' ? 2.2 : 3.2) linewidth 3 linecolor rgb colour(a), \
     libc_kops / 1000.0 title 'libc' dashtype 2 linewidth 2 linecolor rgb '#444444', \
     NaN title 'alignment limit' dashtype 3 linewidth 2 linecolor rgb '#444444'
