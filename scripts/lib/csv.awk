# Turns the rows that survey.sh describes into CSV. Pass -v totals=1 for the totals alone.

# A spreadsheet runs a cell that starts like a formula, so such text gets an apostrophe.
function text(value) {
    if (value ~ /^[-+=@]/)
        value = "'" value
    if (value !~ /[",;]/)
        return value
    gsub(/"/, "\"\"", value)
    return "\"" value "\""
}

BEGIN {
    FS = "\t"
    OFS = ","
    print "allocator,trace,valid,util,ops,secs,kops,libc_kops,util_limit,weight,score,cause"
}

!totals || $11 != "" { print text($1), text($2), $3, $4, $5, $6, $7, $8, $9, $10, $11, text($12) }
