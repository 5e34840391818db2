# Reads `nm -f sysv` of an allocator's object. Prints its bytes of writable static data, then the
# functions that it calls to get memory from outside the simulated heap.

BEGIN {
    FS = "|"
    count = split("malloc calloc realloc reallocarray aligned_alloc posix_memalign memalign " \
                  "valloc strdup strndup mmap mmap64 sbrk brk", names, " ")
    for (i = 1; i <= count; i++)
        allocates[names[i]] = 1
}

function from_hex(digits,    i, value) {
    for (i = 1; i <= length(digits); i++)
        value = value * 16 + index("0123456789abcdef", substr(digits, i, 1)) - 1
    return value
}

NF >= 7 {
    gsub(/[ \t]/, "")
    seen = 1
    if ($3 == "U" && $1 in allocates)
        calls = calls (calls == "" ? "" : ", ") $1
    else if ($7 ~ /^(\.[lts]?(data|bss)|\*COM\*)/ && $7 !~ /\.rel\.ro/ && $1 != "team")
        bytes += from_hex($5)
}

END {
    if (seen)
        printf "%.0f %s\n", bytes, calls
}
