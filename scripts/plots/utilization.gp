# A shaded table: with many allocators and traces, bars would be too thin to read.
set title 'Utilization by trace and allocator, %'
unset grid
unset key
set border 0
set tics scale 0
set xrange [0.5:allocators + 0.5]
set yrange [rows + 0.5:0.5]
set xtics ()
set ytics ()
do for [a = 1:allocators] { set xtics add (name_tics[a] a) }
do for [r = 1:rows] { set ytics add (trace_tics[r] r) }
if (longest_name * allocators > 85) { set xtics rotate by 30 right }
cell_font = rows > 18 ? sprintf(',%d', (format eq 'svg' ? 440 : 330) / (rows + 4)) : ''
set ytics font cell_font
set cbrange [30:100]
set cbtics 10
set palette defined (0 '#f7fbff', 5 '#c6dbef', 8 '#6baed6', 9 '#2171b5', 10 '#08306b')
set arrow from 0.5, rows - 0.5 to allocators + 0.5, rows - 0.5 nohead front linewidth 3
plot 'utilization.tsv' using 1:2:(0.49):(0.47):3 with boxxyerror fillstyle solid noborder linecolor palette, \
     '' using 1:2:(sprintf('%.0f', $3)):($3 > 89.5 ? 0xffffff : 0) with labels font cell_font textcolor rgb variable
