# mapped lists the numbers of the allocators that have data, and stems their files.
data(i) = word(stems, i) . '.timeline.tsv'
number(i) = int(word(mapped, i))
largest = 1
do for [i = 1:words(mapped)] {
    stats data(i) using 3 skip 1 nooutput
    largest = STATS_max > largest ? STATS_max : largest
}
stats data(1) using 1 skip 1 nooutput
unit = unit_of(largest)
set title 'Heap size and live payload over ' . mapped_trace
set xlabel 'request'
set ylabel unit_name(largest)
set format x '%.0f'
set xrange [0:STATS_max]
set yrange [0:largest / unit * 1.05]
set key outside right Left reverse samplen 3 spacing 1.3
plot data(1) using 1:($2 / unit) skip 1 title 'live payload' \
         with filledcurves y=0 fillstyle solid noborder linecolor rgb '#dcdcdc', \
     for [i = 1:words(mapped)] data(i) using 1:($3 / unit) skip 1 title names[number(i)] \
         with linespoints linewidth 2.5 linecolor rgb colour(number(i)) pointtype shape(number(i)) \
         pointsize (format eq 'svg' ? 0.9 : 1.4) pointinterval 53 + 7 * i
