# The caller has set number, the allocator's.
stats stem . '.timeline.tsv' using 1 skip 1 nooutput
requests = STATS_max
stats stem . '.timeline.tsv' using 3 skip 1 nooutput
heap = STATS_max > 0 ? STATS_max : 1
stats stem . '.map.tsv' matrix nooutput
unit = unit_of(heap)
set title 'The heap of ' . names[number] . ' over ' . mapped_trace
set xlabel 'request'
set ylabel 'heap offset, ' . unit_name(heap)
set format x '%.0f'
set xrange [0:requests]
set yrange [0:heap / unit]
unset grid
unset key
set cbrange [0:100]
set cbtics ('free' 0, 'half' 50, 'payload' 100)
set palette defined (0 '#FBD9A0', 1 '#00467F')

# A cell of -1 lies above the break, and stays blank.
plot stem . '.map.tsv' matrix \
     using (($2 + 0.5) * requests / STATS_size_y):(($1 + 0.5) * heap / unit / STATS_size_x):($3 < 0 ? NaN : $3) \
     with image
