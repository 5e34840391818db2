# Turns the rows that measure.sh describes into CSV. With TOTALS in ENVIRON, only the totals.
# TESTS has the options that add columns.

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
    has_stress = ENVIRON["TESTS"] ~ /--stress/
    has_checker = ENVIRON["TESTS"] ~ /--test-checker/
}

ENVIRON["TOTALS"] == "" || $10 == "" {
    line = text($1) "," text($2)
    for (i = 3; i <= 11; i++)
        line = line "," $i
    lines[++count] = line "," text($12)
    names[count] = "," text($13) "," text($14)
    memory[count] = "," $17 "," text($18) "," $19
    tests[count] = (has_stress ? "," $20 "," $21 : "") (has_checker ? "," $22 "," $23 : "")
    has_names += ENVIRON["TOTALS"] != "" && $13 != ""
}

END {
    print "allocator,trace,valid,util,ops,secs,kops,libc_kops,util_limit,weight,score,cause" (has_names ? ",student,id" : "") \
        ",static_bytes,libc_calls,deduction" (has_stress ? ",stress_failures,corner_failures" : "") \
        (has_checker ? ",damage_caught,damage_tried" : "")
    for (i = 1; i <= count; i++)
        print lines[i] (has_names ? names[i] : "") memory[i] tests[i]
}
