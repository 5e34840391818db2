# Turns the output of `mdriver -T -g` into the rows that survey.sh describes. NAME is in ENVIRON.

BEGIN { FS = OFS = "\t" }

$1 == "trace" && $2 == "valid" { in_table = 1; next }

in_table && $1 == "Total" {
    in_table = 0
    total = $2 == "yes" ? $2 OFS $3 OFS $4 OFS $5 OFS $6 OFS $10 : "no" OFS OFS OFS OFS OFS
}

in_table && $2 == "yes" { print ENVIRON["NAME"], $7, $2, $3, $4, $5, $6, $10, $9, $8, "", "" }

in_table && $2 != "yes" {
    print ENVIRON["NAME"], $7, $2, "", "", "", "", "", ($2 == "no" ? $9 : ""), $8, "", $11
    if ($2 == "no" && cause == "")
        cause = $7 ": " $11
}

/^perfidx:/ { score = substr($0, 9) }

END {
    if (total == "") {
        total = "no" OFS OFS OFS OFS OFS
        cause = "the driver ended without a result"
    }
    print ENVIRON["NAME"], "(all)", total, "", "", score + 0, cause
}
