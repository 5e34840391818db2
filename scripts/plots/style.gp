# The look of all plots. The caller has set format ('png' or 'svg'), stem, the file's name,
# and own, the number of the user's allocator or 0.
# Both terminals take text as UTF-8. `set encoding utf8` would warn in the C locale.
if (format eq 'svg') {
    set terminal svg size 1280,720 dynamic noenhanced font 'sans-serif,20' background 'white'
} else {
    set terminal pngcairo size 1280,720 noenhanced font 'sans,15'
}
set output stem . '.' . format
set datafile separator "\t"
set border 3 linecolor rgb '#444444'
set tics nomirror out scale 0.5
set grid linecolor rgb '#dddddd' linetype 1

# The Okabe-Ito colours stay apart for colour-blind readers. Shapes and dashes repeat the message.
array colours[8] = ['#E69F00', '#56B4E9', '#009E73', '#0072B2', '#D55E00', '#CC79A7', '#999999', '#000000']
array shapes[9] = [5, 9, 11, 7, 13, 15, 4, 6, 8]
colour(n) = n == own ? '#A100FF' : colours[(n - 1) % 8 + 1]
shape(n) = shapes[(n - 1) % 9 + 1]

unit_of(bytes) = bytes >= 2e6 ? 1048576.0 : bytes >= 4e3 ? 1024.0 : 1.0
unit_name(bytes) = bytes >= 2e6 ? 'MiB' : bytes >= 4e3 ? 'KiB' : 'bytes'
