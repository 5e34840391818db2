# Sums up lines of: file, kind of mistake, its line, its function's first and last, the lines named,
# and how many false statements the report has.

function add(group) {
    if (!(group in count))
        order[++groups] = group
    count[group]++
    firsts[group] += is_first
    nears[group] += is_near
    insides[group] += is_inside
    blanks[group] += $6 == ""
    falses[group] += $7
}

function show(group,    name) {
    name = substr(group, 2)
    sub(/^.*\//, "", name)
    printf "%-20s %8d %9.0f%% %9.0f%% %11.0f%% %8d %6d\n", name, count[group], 100 * firsts[group] / count[group],
        100 * nears[group] / count[group], 100 * insides[group] / count[group], blanks[group], falses[group]
}

BEGIN { FS = "\t" }

{
    is_first = is_near = is_inside = 0
    for (i = split($6, named, " "); i > 0; i--) {
        is_first = named[i] - $3 <= 3 && $3 - named[i] <= 3
        is_near = is_near || is_first
        is_inside = is_inside || (named[i] >= $4 + 0 && named[i] <= $5 + 0)
    }
    add("1" $1)
    add("2" $2)
    add($2 ~ /^real:/ ? "3all real" : "3all planted")
    add("4all")
}

END {
    printf "%-20s %8s %10s %10s %12s %8s %6s\n", "", "mistakes", "near first", "near any", "in function", "no line", "false"
    for (part = 1; part <= 4; part++)
        for (i = 1; i <= groups; i++)
            if (substr(order[i], 1, 1) == part)
                show(order[i])
}
