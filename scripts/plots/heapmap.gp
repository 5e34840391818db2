# The caller has set number, the allocator's.
stats stem . '.timeline.tsv' using 1 skip 1 nooutput
requests = STATS_max
stats stem . '.timeline.tsv' using 3 skip 1 nooutput
heap = STATS_max > 0 ? STATS_max : 1
unit = unit_of(heap)
set title 'The heap of ' . names[number] . ' over ' . mapped_trace
set xlabel 'request'
set ylabel 'heap offset, ' . unit_name(heap)
set format x '%.0f'
set xrange [0:requests]
set yrange [0:heap / unit]
unset grid
unset key
set cbrange [-1:100]
set cbtics ('free' 0, 'half' 50, 'payload' 100)
# A cell of -1 lies above the break.
set palette defined (-1 'white', -0.01 'white', 0 '#FBD9A0', 100 '#00467F')

# Scaling each cell by a formula would take most of the time, so the cells have axes of their own.
set autoscale x2fix
set autoscale y2fix
plot stem . '.map.tsv' matrix using 2:1:3 axes x2y2 with image, NaN
