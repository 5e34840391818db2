# Turns the file of `mdriver --table` into the rows that measure.sh describes. It follows text.awk.
# ENVIRON has NAME, STUDENT and ID, and where there is no table, VALID and the CAUSE.

function row(trace, valid, figures, limit, weight, score, cause) {
    print plain(ENVIRON["NAME"]), plain(trace), valid, figures, limit, weight, score, plain(cause),
        ENVIRON["STUDENT"], ENVIRON["ID"], means, memory, stress, checker
}

function figures_if_valid() {
    return $2 == "yes" ? $3 OFS $4 OFS $5 OFS $6 OFS $10 : OFS OFS OFS OFS
}

BEGIN {
    FS = OFS = "\t"
    total_valid = ENVIRON["VALID"]
    means = stress = checker = OFS
    memory = OFS OFS
    total_figures = figures_if_valid()
}

$1 ~ /^[0-9]+$/ {
    row($7, $2, figures_if_valid(), $2 == "yes" || $2 == "no" ? $9 : "", $8, "", $11)
    if ($2 == "no" && first_cause == "")
        first_cause = $7 ": " $11
    if ($2 == "yes" && $11 != "")
        remark = "ran only the requests that fit its limits"
}

$1 == "Total" {
    total_valid = $2
    total_figures = figures_if_valid()
}

$1 == "Mean" && total_valid == "yes" { means = $2 OFS $3 }

$1 == "Memory" { memory = $2 OFS $3 OFS $4 }

$1 == "Stress" { stress = $2 OFS $3 }

$1 == "Checker" { checker = $2 OFS $3 }

$1 == "Width" { width = "fails only at " $2 " bits; " }

$1 == "Score" { score = $2 }

$1 == "Remark" { remarks = remarks "; " $2 }

END {
    cause = ENVIRON["CAUSE"] width (first_cause == "" ? remark : first_cause)
    row("(all)", total_valid, total_figures, "", "", total_valid == "unresolved" ? "" : score + 0,
        cause == "" ? substr(remarks, 3) : cause remarks)
}
