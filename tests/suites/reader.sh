# shellcheck shell=sh disable=SC2059 # the cases are printf formats
# The trace reader: every form that it takes, and every error that it gives.
. "${root:?}/tests/harness.sh"

setup() {
    build_driver variant segregated
}

# reads REQUESTS PEAK TEXT
reads() {
    printf "$3" >t.rep
    drive 0 --json -c t.rep
    equal "$(json ops) $(json peak_payload)" "$1 $2"
    lacks err warning
}
check reads 3 30 '20000\n2\n3\n1\na 0 10\na 1 20\nf 0\n'
check reads 3 30 '1\n2\n3\n0\na 0 10\na 1 20\nf 0\n'
check reads 3 30 '1 2 3 30\na 0 10\na 1 20\nf 0\n'
check reads 2 10 'a 0 10\r\nf 0\r\n'
check reads 2 10 'a 0 10\rf 0\r'
check reads 2 10 '\357\273\277a 0 10\nf 0'
check reads 2 10 '\377\376a\0 \0000\0 \0001\0000\0\r\0\n\0f\0 \0000\0'
check reads 1 7 '\376\377\0a\0 \0000\0 \0007\0\n'
check reads 1 7 'a\0 \0000\0 \0007\0'
check reads 1 7 '\377\376\0\0a\0\0\0 \0\0\0000\0\0\0 \0\0\0007\0\0\0'
check reads 2 10 '\n# caf\351\n  A\t0 \302\24010 # ten\n\nF 0\n\032'
check reads 3 30 'a 18446744073709551615 10\na 4000000000 20\nf 4000000000\n'
check reads 4 20 'a 0 10\nf 0\na 0 20\nf 0\n'
check reads 3 10 'f -1\nr 5 10\nf 5\n'
check reads 4 20 'a 0 20\nr 0 0\nf 0\na 1 15\n'
check reads 4 24 'a 0 12\nf 0\na 1\na 2 \n'
check reads 3 10 'a 0 10\nw 0 4\nf 0\n'
check reads 3 5 'a 0 0\nr 0 5\nf 0\n'
check reads 3 30 '1,,\n2,,\n3,,\n30,,\n,,\na,0,10\n"a","1","20"\nf,0,\n'
check reads 2 1024 '1;2\na;;0;;1024,0\nf;0;\n'
check reads 3 1124 'a 0 0x400 // one\n// two\na\342\200\2571\343\200\200100.0\nf -1.0\n'
check reads 2 10 '1 2\na, 0, 10\nf, 0\n'

titles_are_left_out_with_a_note() {
    reads 2 10 'A trace of 2 requests\nTable 1\n1\n1\n2\n10\nop,id,size\na,0,10\nf,0,\n'
    says err 't.rep:1: note: left out as a title'
    says err 't.rep:7: note: left out as a title'
}
check titles_are_left_out_with_a_note

backups_are_no_traces() {
    mkdir folder
    for name in x.rep x.rep~ '#x.rep#' x.rep.bak x.rep.orig; do cp "$SHORT" "folder/$name"; done
    printf 'op,id,size\na,0,10\nf,0\n' >folder/sheet.csv
    printf 'How to write one:\na 0 10\nand so on\n' >folder/README
    drive 0 -g -c folder
    says out correct:2
}
check backups_are_no_traces

# warns REQUESTS TEXT WARNING
warns() {
    printf "$2" >t.rep
    drive 0 --json -c t.rep
    equal "$(json ops)" "$1"
    says err "$3"
}
check warns 2 '1\n1\n2\n1\na 0 1\nf 0\nf 0\n' 't.rep:3: warning: the header says 2 requests, but the file has 3; replayed the first 2'
check warns 1 '1\n1\n9000000000000\n1\na 0 1\n' 'but the file has 1; replayed all 1 request'
check warns 1 '1\n4000000000\n1\n1\na 0 1\n' 't.rep:2: warning: the header says 4000000000 ids'
check warns 1 '1\n1\n1\n99\na 0 5\n' 't.rep:4: warning: the header says 99 bytes at the peak'
check warns 1 '0\n1\n0\n0\na 0 5\n' 'says 0 requests'

# refuses TEXT MESSAGE
refuses() {
    printf "$1" >t.rep
    drive 2 t.rep
    says err "t.rep:$2"
    lacks out 'ERROR|Terminated'
}
check refuses 'a 0 1\nf 0\nf 0\n' '3: double free of id 0, which line 2 already freed'
check refuses 'a 0 1\r\n\r\nf 1\r\n' '3: free of id 1, which was never allocated'
check refuses 'a 0 1\na 0 1\n' '2: id 0 is still in use since line 1'
check refuses 'a 0 1\nmalloc 1 1\n' "2: unknown request 'malloc'"
check refuses 'a 0 -5\n' '1: the size -5 is negative'
check refuses 'a -1 5\n' '1: the id -1 is negative'
check refuses 'a 0 18446744073709551616\n' '1: the size 18446744073709551616 is too large'
check refuses 'a 0 10.5\n' "1: the size '10.5' is not a whole number"
check refuses 'a 0 1,024\n' '1: the size 1,024 is ambiguous'
check refuses 'a,0,"1,024"\n' '1: the size 1,024 is ambiguous'
check refuses 'a;0;1.000\n' '1: the size 1.000 is ambiguous'
check refuses '20,000\n1\n1\n1\na 0 1\n' '1: the header field 20,000 is ambiguous'
check refuses 'a,0,1,024\n' "1: unexpected '024' after the request; if it goes with the number before"
check refuses 'a 0 1.05E+06\n' '1: the size 1.05E+06 has an exponent'
check refuses 'a,0,5\na,,7\n' '2: a cell is empty'
check refuses 'malloc 0 10\nf 0\n' "1: unknown request 'malloc'"
check refuses 'Dear reader\nthis is no trace\n' "1: unknown request 'Dear'"
check refuses '\37\213\10\0' '1: the file is compressed; this reads it: gzip -dc FILE | mdriver -f -'
check refuses '\3757zXZ\0' '1: the file is compressed; this reads it: xz -dc' 
check refuses 'a 0\n' '1: the size is missing'
check refuses 'a 0 1\nf\n' '2: the id is missing'
check refuses 'a 0 1 000\n' "1: unexpected '000'"
check refuses 'a 0 4\nw 0 5\n' '2: write of 5 bytes to id 0, which has 4'
check refuses '1\n2\n3\na 0 1\n' '4: the header has 3 numbers'
check refuses '1\n1\n1\n1\n1\n' '5: the header has more than four'
check refuses '1\n-1\n' '2: the header field -1 is negative'
check refuses '' '1: the file is empty'
check refuses '1\n1\n1\n1\n' '4: the file holds no requests'
check refuses '\177ELF\2\1\1\0\0\0' '1: this is a binary file'
check refuses 'a 0 %0300d\n' '1: the line is too long'

endless_input_is_refused() {
    drive 2 /dev/zero
    says err binary
}
check endless_input_is_refused

sums_that_overflow_are_skipped() {
    printf 'a 0 18446744073709551615\na 1 18446744073709551615\nf 0\n' >t.rep
    drive 2 t.rep
    says err 'it needs 16.0 EiB'
}
check sums_that_overflow_are_skipped

agrees_with_expected_tsv() {
    build_driver file "$root/variants/starter.c"
    sed 1d "$COURSE_TRACES/expected.tsv" >expected
    filled expected
    while read -r name requests peak; do
        drive 0 --json -d0 --max-heap 1T -c "$COURSE_TRACES/$name" </dev/null
        equal "$name $(json ops) $(json peak_payload)" "$name $requests $peak"
    done <expected
}
[ -z "${COURSE_TRACES:-}" ] || check agrees_with_expected_tsv
