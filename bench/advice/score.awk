# Sums up lines of: seen or unseen, design, rules, speed, change, its place in the advice or 0,
# its estimate or -, and its real gain.

# As in inspect/advice/changes.c.
function effort(changes,    names, count, sum) {
    if (changes == "size-classes" && !has_list[key])
        return 4
    for (count = split(changes, names, "+"); count > 0; count--)
        sum += names[count] == "slots" ? 6 : names[count] ~ /^(realloc|growth|split|fit|ends|statics)$/ ? 1 : 2
    return sum
}

function tally(what, holds) {
    all[what, kind]++
    right[what, kind] += holds
    return holds
}

function row(what) {
    printf "%-66s %4d/%-4d %4d/%d\n", what, right[what, "seen"], all[what, "seen"], right[what, "unseen"], all[what, "unseen"]
}

function judge_entry(i,    error) {
    error = estimate[i] > real[i] ? estimate[i] - real[i] : real[i] - estimate[i]
    if (!tally(SAFE, real[i] >= 0) + (estimate[i] != "-" && !tally(CLOSE, error <= 2 || error <= 0.3 * real[i])))
        misses = misses sprintf("  design %s, %s: estimated %s, real %.1f\n", key, change[i], estimate[i], real[i])
}

function judge_case(    i, best, advised, first, rate) {
    has_list[key] = 1
    for (i = 1; i <= count; i++)
        if (change[i] ~ /free-list/)
            has_list[key] = 0
    best = 1
    for (i = 1; i <= count; i++) {
        best = real[i] > real[best] ? i : best
        rate = real[i] / effort(change[i]) > rate && real[i] >= 1 ? real[i] / effort(change[i]) : rate
        first = place[i] == 1 ? i : first
        if (place[i] > 0) {
            advised = real[i] > advised ? real[i] : advised
            judge_entry(i)
        }
    }
    printf "%-18s %-26s %8s %6.1f   %-24s %6.1f%s%s\n", key, change[first], estimate[first], real[first], change[best], real[best],
        tally(AMONG, advised >= real[best] - 1) ? "" : " not advised",
        tally(FIRST, first ? real[first] >= rate * effort(change[first]) - 1 : rate == 0) ? "" : " better first"
    count = 0
}

BEGIN {
    AMONG = "The best change, or one within a point of it, is among the entries."
    FIRST = "The first entry gains most for its effort, within a point."
    CLOSE = "An estimate is within 2 points or 30% of the real gain."
    SAFE = "An entry does not lower the whole grade."
    printf "%-18s %-26s %8s %6s   %-24s %6s\n", "design", "first entry", "estimate", "real", "best change", "real"
}

{
    if (count > 0 && key != $2 " " $3 " " $4)
        judge_case()
    kind = $1
    key = $2 " " $3 " " $4
    change[++count] = $5
    place[count] = $6
    estimate[count] = $7
    real[count] = $8
}

END {
    judge_case()
    printf "%s%-66s %9s %9s\n", misses, "", "seen", "unseen"
    row(AMONG)
    row(FIRST)
    row(CLOSE)
    row(SAFE)
}
