# Reads "program allocator seconds KiB" lines. Prints the best time and the least peak memory of
# each, as multiples of glibc's. A program whose name ends in "threads" stays out of the means.

!($1 in seen) { seen[$1]; programs[++program_count] = $1 }
!($2 in seen) { seen[$2]; allocators[++allocator_count] = $2 }
!(($1, $2) in seconds) || $3 < seconds[$1, $2] { seconds[$1, $2] = $3 }
!(($1, $2) in memory) || $4 < memory[$1, $2] { memory[$1, $2] = $4 }

function table(title, values, unit, scale,    p, a, ratio, logs, counted) {
    printf "\n%-24s %9s", title, "glibc, " unit
    for (a = 2; a <= allocator_count; a++)
        printf " %9s", allocators[a]
    for (p = 1; p <= program_count; p++) {
        printf "\n%-24s %9.2f", programs[p], values[programs[p], "glibc"] / scale
        counted += programs[p] !~ /threads$/
        for (a = 2; a <= allocator_count; a++) {
            ratio = values[programs[p], allocators[a]] / values[programs[p], "glibc"]
            printf " %9.3f", ratio
            logs[a] += programs[p] ~ /threads$/ ? 0 : log(ratio)
        }
    }
    printf "\n%-34s", "geometric mean, one thread"
    for (a = 2; a <= allocator_count; a++)
        printf " %9.3f", exp(logs[a] / counted)
    printf "\n"
}

END {
    table("time, x glibc", seconds, "s", 1)
    table("peak memory, x glibc", memory, "MB", 1000)
}
