# shellcheck shell=sh
# A class's submissions: who gets a row, under which rules, and what survives a fault.
. "${root:?}/tests/harness.sh"
export CFLAGS="$FLAGS"
GOOD=$root/variants/starter.c

# grade STATUS ARGUMENT...
grade() {
    status=$1
    shift
    exits "$status" sh "$root/scripts/compare" --totals -o grades.csv "$@"
}

# put PATH [TEXT]: a sound allocator, which TEXT makes different from the others.
put() {
    mkdir -p "$(dirname "$1")"
    { cat "$GOOD" && echo "/* ${2:-} */"; } >"$1"
}

# Leaves in out what each entry of an export resolves to, as NAME|STUDENT|ID|PROBLEM. It builds nothing.
list_entries() (
    . "$root/scripts/lib/common.sh"
    . "$root/scripts/lib/export.sh"
    # shellcheck disable=SC2317 # read_export calls it
    add_entry() {
        [ -n "$5" ] || cmp -s -n 100 "$1" "$GOOD" || echo "not the allocator: $1"
        printf '%s|%s|%s|%s\n' "$2" "$3" "$4" "$5"
    }
    set +e
    make_scratch
    # shellcheck disable=SC2034 # for read_export
    wanted_file=${2:-mm.c}
    read_export "$1"
) >out

entries_are() {
    printf '%s\n' "$@" | LC_ALL=C sort >wanted
    LC_ALL=C sort out | diff wanted -
}

NOTHING='no mm.c, and no other file that defines an allocator'

gradescope_entries() {
    top=g/assignment_7_export
    put $top/submission_1/lab/src/MM.C
    put "$top/submission_2/mm (1).c"
    put $top/submission_2/mm-naive.c naive
    put $top/submission_3/one/mm.c 1
    put $top/submission_3/two/mm.c 2
    put $top/submission_4/mm.c
    put $top/submission_4/backup/mm.c old
    put $top/submission_5/a/mm.c
    put $top/submission_5/b/mm.c
    put $top/submission_5/__MACOSX/mm.c junk
    mkdir $top/submission_6
    echo 'int main(void) { return mm_init(); }' >$top/submission_6/mdriver.c
    printf '%s\r\n' --- submission_1: '  :submitters:' '  - :name: "Ren\xE9e \"R\" Ó"' "    :sid: '007'" '  :history:' \
        '  - :submitters:' '    - :name: Earlier' submission_2: '  :submitters:' "  - :name: 'O''Neil'" \
        '    :email: o@example.org' '  - :name: Bo' '    :email: bo@example.org' submission_8: '  :submitters:' \
        '  - :name: Absent' >$top/submission_metadata.yml
    list_entries g
    entries_are "$top/submission_1/lab/src/MM.C|Renée \"R\" Ó|007|" \
        "$top/submission_2/mm (1).c|O'Neil; Bo|o@example.org; bo@example.org|" \
        "$top/submission_3|||several files could be the allocator: one/mm.c, two/mm.c" \
        "$top/submission_4/mm.c|||" "$top/submission_5/a/mm.c|||" "$top/submission_6|||$NOTHING" \
        "$top/submission_8|Absent||the export has no files for it"
}
check gradescope_entries

flat_entries() {
    put c/leeann_LATE_11_901_ann-mm.c
    echo pdf >c/leeann_LATE_11_902_report.pdf
    put c/bo_12_903_mm.c.txt
    echo pdf >c/cy_13_904_mm.pdf
    put c/dee_14_905_mm.c 1
    put c/dee_14_906_mm.c 2
    list_entries c/
    entries_are 'c/leeann_LATE_11_901_ann-mm.c|leeann|11|' 'c/bo_12_903_mm.c.txt|bo|12|' \
        "c/cy_13_904_mm.pdf|cy|13|$NOTHING" 'c/dee_14_905_mm.c|dee|14|several files are called mm.c'

    put a/x_y@example.org_2_mm.c
    put a/x_y@example.org_10_mm.c
    put a/z@example.org_1_handin
    list_entries a
    entries_are 'a/x_y@example.org_10_mm.c|x_y@example.org|x_y@example.org|' \
        'a/z@example.org_1_handin|z@example.org|z@example.org|'

    put 'm/Ann Lee_31_assignsubmission_file_/mm.c'
    put 'm/Bo Li_32_assignsubmission_file/x/alloc.c'
    mkdir 'm/Bo Li_32_assignsubmission_onlinetext' 'm/Cy_33_assignsubmission_file'
    list_entries m
    entries_are 'm/Ann Lee_31_assignsubmission_file_/mm.c|Ann Lee|31|' \
        'm/Bo Li_32_assignsubmission_file/x/alloc.c|Bo Li|32|' "m/Cy_33_assignsubmission_file|Cy|33|$NOTHING"
}
check flat_entries

the_platforms_other_names() {
    put c/wrapped/anon_Xk3Fq_901_mm.c
    echo >c/wrapped/anon_Xk3Fq_902_list.h
    put c/wrapped/LATE_anon_12345_903_mm.c
    echo >c/wrapped/LATE_anon_12345_904_list.h
    echo >c/wrapped/anon_7aB0z_text.html
    list_entries c
    entries_are 'c/wrapped/anon_Xk3Fq_901_mm.c|anon_Xk3Fq|Xk3Fq|' 'c/wrapped/LATE_anon_12345_903_mm.c|anon_12345|12345|' \
        "c/wrapped/anon_7aB0z_text.html|anon_7aB0z|7aB0z|$NOTHING"

    put a/9_x_1_2_y@example.org_mm_handin.c old
    put a/10_x_1_2_y@example.org_mm_handin.c
    put a/7_z@example.org_1_mm.c
    list_entries a
    entries_are 'a/10_x_1_2_y@example.org_mm_handin.c|x_1_2_y@example.org|x_1_2_y@example.org|' \
        'a/7_z@example.org_1_mm.c|7_z@example.org|7_z@example.org|'

    put 'm/Default group_assignsubmission_file/mm.c'
    mkdir 'm/Default group_assignsubmission_onlinetext'
    put 'm/Team 2_17_assignsubmission_file_mm.c'
    list_entries m
    entries_are 'm/Default group_assignsubmission_file/mm.c|Default group||' 'm/Team 2_17_assignsubmission_file_mm.c|Team 2|17|'

    put g/submission_1/mm.c
    printf '%s\n' submission_1: '  :submitters:' '  - :name: Ann' '    :sid: ' '    :email: ann@example.org' '  - :name: Bo' \
        "    :sid: '2'" '    :email: bo@example.org' '  - :name: Cy' '  - :sid: 4' '    :name: Dee' >g/submission_metadata.yml
    list_entries g
    entries_are 'g/submission_1/mm.c|Ann; Bo; Cy; Dee|ann@example.org; 2; ; 4|'
}
check the_platforms_other_names

every_file_is_accounted_for() {
    put c/lab_5_2024_alice.c
    put c/lab_5_2024_bob.c
    put c/hw_7_1_cy.c
    put c/hw_7_2_dee.c
    put c/x@example.org_1_mm.c
    put c/x@example.org_2_mm.c
    put c/.eve.c
    put c/memlib.c
    list_entries c 2>err
    entries_are 'c/lab_5_2024_alice.c|||' 'c/lab_5_2024_bob.c|||' 'c/hw_7_1_cy.c|hw|7|' \
        'c/x@example.org_2_mm.c|x@example.org|x@example.org|'
    says err 'taken for one submission, by their names: hw_7_1_cy.c, hw_7_2_dee.c'
    says err 'passed over for a later version: x@example.org_1_mm.c'
    says err 'taken for no submission: memlib.c, .eve.c'
}
check every_file_is_accounted_for

the_drivers_options_are_passed_on() {
    mkdir class
    sed 's/^    \*header_of(block.*/& block[block_size] = 1;/; /mm_course/d' "$GOOD" >class/a.c
    COURSE=2002 grade 0 -f "$SHORT" -p -s5 --speed=counted class
    COURSE=2002 grade 1 -f "$SHORT" --strict --hints nothing class
    echo '#include "tuned/tuned.c"' >class/a.c
    grade 1 -f "$SHORT" class
    matches grades.csv '^class/a.c,.all.,no,,,,,,,,0,"refused: '
    grade 2 --strict=yes class
}
slow check the_drivers_options_are_passed_on

memory_outside_the_heap_gets_columns() {
    put class/ann_1_2_mm.c
    put class/bo_3_4_mm.c '*/ char tags[4000]; char *copy(char *s) { return s[1] ? strdup(s) : strndup(s, 9); } /*'
    COURSE=2013 grade 0 -f "$SHORT" --feedback reports class
    matches grades.csv ',ann,1,0,,0$'
    matches grades.csv ',bo,3,4000,"strdup, strndup",0$'
    says out '  outside the heap: 4000 bytes of static data; calls strdup, strndup'
    says reports/ann_1.txt 'Static data: 0 bytes'
    says reports/bo_3.txt "Use of libc's allocator: calls strdup, strndup"
    ALIGNMENT=16 COURSE=2016 grade 0 -f "$SHORT" --speed counted class
    awk -F , 'NR == 2 { whole = $11 } END { exit !(($11 + 20 - whole) ^ 2 < 1e-6 && $NF == 20) }' grades.csv
}
check memory_outside_the_heap_gets_columns

the_wanted_file_can_be_named() {
    put s/ann/implicit.c 1
    put s/ann/explicit.c 2
    list_entries s
    says out 'several files could be the allocator: explicit.c, implicit.c'
    list_entries s explicit.c
    entries_are 's/ann/explicit.c|||'
}
check the_wanted_file_can_be_named

archives_are_opened() {
    needs have zip
    needs have unzip
    put lab/mm.c
    mkdir -p z/bo
    tar -cf z/ann.tar lab
    gzip <z/ann.tar >z/bo/hand:in.tgz
    zip -qr 'z/[cy].zip' lab
    zip -qj z/dee.zip z/ann.tar
    cp z/ann.tar z/e@example.org_1_handin
    echo damaged >z/fay.zip
    list_entries z
    entries_are 'z/bo/hand:in.tgz/lab/mm.c|||' 'z/ann.tar/lab/mm.c|||' 'z/[cy].zip/lab/mm.c|||' 'z/dee.zip/ann.tar/lab/mm.c|||' \
        'z/e@example.org_1_handin/lab/mm.c|e@example.org|e@example.org|' 'z/fay.zip|||fay.zip cannot be unpacked'
    (cd z && zip -q ../export.zip ann.tar)
    list_entries export.zip
    entries_are 'export.zip/ann.tar/lab/mm.c|||'
    link_path_without unzip
    PATH=$PWD/bin list_entries z
    says out 'z/dee.zip|||dee.zip needs unzip, which is not installed'
}
slow check archives_are_opened

every_entry_has_one_row() {
    put "$(printf 'class/ren\351e\t\nx_1_2_mm.c')"
    echo 'int mm_init(void) { oops }' >class/bo_3_4_mm.c
    echo pdf >class/cy_5_6_mm.pdf
    grade 1 -f "$SHORT" --feedback reports class
    equal "$(tail -n 1 out)" '3 entries: 1 graded, 1 failed, 1 unresolved'
    equal "$(($(wc -l <grades.csv)))" 4
    matches grades.csv '^allocator,trace,valid,.*,score,cause,student,id,static_bytes,libc_calls,deduction$'
    matches grades.csv '^class/renée\?\?x_1_2_mm.c,\(all\),yes,.*,renée\?\?x,1,0,,0$'
    matches grades.csv '^class/bo_3_4_mm.c,\(all\),no,,,,,,,,0,.*does not compile: .*oops.*,bo,3,,,$'
    says grades.csv "class/cy_5_6_mm.pdf,(all),unresolved,,,,,,,,,\"$NOTHING\",cy,5"
    says reports/renée_x_1.txt 'Perf index = '
    says reports/bo_3.txt 'mm.c:1:'
    lacks reports/bo_3.txt 'malloclab\.'
    says reports/cy_5.txt "Not graded: $NOTHING."
    [ ! -e grades.csv.progress ]
}
check every_entry_has_one_row

the_handout_rules_all() {
    mkdir -p handout/traces h/ann h/bo
    cp "$SHORT" handout/traces/only.rep
    printf '#define %s\n' 'UTIL_WEIGHT 1.0' 'MAX_SPACE 1.0' 'ALIGNMENT 8' 'STEP 1' 'DEFAULT_TRACEFILES "only.rep"' >handout/config.h
    echo 'int twice(int x);' >handout/help.h
    echo 'int twice(int x) { return 2 * x; }' >handout/help.c
    for student in ann bo; do
        { cat "$root/tests/allocators/sample2002.c" &&
            printf '%s\n' '#include "config.h"' '#include "help.h"' 'int four(void) { return twice(STEP); }'; } >h/$student/mm.c
    done
    printf '#define %s\n' 'UTIL_WEIGHT 0.0' 'AVG_LIBC_THRUPUT 1' >h/bo/config.h
    echo 'const char mm_course[] = "2016";' >>h/bo/mm.c
    echo 'CFLAGS = -O0 -m32' >h/bo/Makefile
    grade 0 --handout handout --speed counted h
    equal "$(sed -n 2p grades.csv | cut -d , -f 2-)" "$(sed -n 3p grades.csv | cut -d , -f 2-)"
    awk -F , 'END { exit !(NR == 3 && $5 == 10 && $11 == sprintf("%.1f", $4) + 0 && $11 < 100) }' grades.csv
    says err 'config.h: 100 points for utilization'
    rm handout/traces/only.rep
    grade 2 --handout handout h
    says err 'the handout lists its traces, but does not hold them'
}
slow check the_handout_rules_all

without_a_handout_the_majority_rules() {
    mkdir most
    for name in a b; do cp "$root/tests/allocators/sample2016.c" most/$name.c; done
    cp "$root/tests/allocators/sample2002.c" most/c.c
    grade 1 -f "$SHORT" most
    says err 'All are held to COURSE=2016'
    matches grades.csv '^most/c.c,\(all\),no,.*aligned'
    equal "$(head -n 1 grades.csv)" allocator,trace,valid,util,ops,secs,kops,libc_kops,util_limit,weight,score,cause,static_bytes,libc_calls,deduction
}
slow check without_a_handout_the_majority_rules

# The compiler here breaks down for good once it has seen b.c, and says nothing of why.
a_fault_is_no_grade_and_a_rerun_goes_on() {
    put r/a.c
    put r/b.c
    put r/c.c
    cat >cc <<END
#!/bin/sh
echo "\$*" >>"$PWD/calls"
case \$* in *' -c '*r/b.c*) [ -e "$PWD/mended" ] || : >"$PWD/broken" ;; esac
[ ! -e "$PWD/broken" ] && exec $CC "\$@"
END
    chmod +x cc
    echo older >grades.csv
    CC=$PWD/cc COURSE=lab grade 2 -f "$SHORT" r
    says err 'the fault is not in r/b.c'
    says err '1 finished, and kept in grades.csv.progress'
    equal "$(cat grades.csv)" older
    mv broken mended
    rm calls
    CC=$PWD/cc COURSE=lab grade 0 -f "$SHORT" r
    equal "$(tail -n 1 out)" '3 entries: 3 graded, 0 failed, 0 unresolved'
    lacks calls 'r/a\.c'
    says calls r/c.c
    [ ! -e grades.csv.progress ]
}
slow check a_fault_is_no_grade_and_a_rerun_goes_on

# The handout's traces are far from it. The second file ends the run, the first time.
a_changed_trace_voids_what_was_finished() {
    mkdir handout far
    printf '#define %s\n' 'ALIGNMENT 8' 'UTIL_WEIGHT 1.0' 'DEFAULT_TRACEFILES "t.rep"' "TRACEDIR \"$PWD/far/\"" >handout/config.h
    echo 'a 0 8' >far/t.rep
    put r/a.c
    mkdir r/b && { echo '#include <signal.h>' && sed '/^int mm_init/{n;s/{/{ raise(SIGKILL);/;}' "$GOOD"; } >r/b/mm.c
    grade 2 --handout handout r
    says err '1 finished'
    echo 'a 0 24' >far/t.rep
    put r/b/mm.c
    grade 0 --handout handout r
    says err 'all are graded afresh'
    equal "$(cut -d , -f 11 grades.csv | tr '\n' ' ')" 'score 75 75 '
}
slow check a_changed_trace_voids_what_was_finished

the_machines_faults_are_named() {
    put f/a.c
    (ulimit -f 200 && grade 2 -f "$SHORT" f)
    says err 'the limit on the size of a file (ulimit -f) is too low'
    mkdir bin
    printf '#!/bin/sh\nexit 1\n' >bin/dd
    chmod +x bin/dd
    PATH=$PWD/bin:$PATH grade 2 -f "$SHORT" f
    says err 'the temporary disk is full'
    mv bin/dd bin/sort
    PATH=$PWD/bin:$PATH grade 2 -f "$SHORT" f
    says err 'sort does not work here'
    # As on a disk that is mounted noexec, no file can be made runnable.
    rm bin/sort
    printf '#!/bin/sh\n' >bin/chmod
    chmod +x bin/chmod
    PATH=$PWD/bin:$PATH grade 2 -f "$SHORT" f
    says err 'programs cannot run in TMPDIR'
    CC=no-such-compiler grade 2 -f "$SHORT" f
    says err 'cannot build a C program'
    [ ! -e grades.csv ]
    { echo '#include <signal.h>' && sed '/^int mm_init/{n;s/{/{ raise(SIGKILL);/;}' "$GOOD"; } >f/a.c
    grade 2 -f "$SHORT" f
    matches grades.csv '^f/a.c,\(all\),unresolved,,,,,,,,,.*killed from outside'
}
slow check the_machines_faults_are_named

the_two_tests_add_columns() {
    needs have addr2line
    put t/a.c
    sed 's/if (moved && payload)/if (moved)/; s/return false;/return true;/; s/fprintf(stderr.*//' "$GOOD" >t/b.c
    echo 'not C' >t/c.c
    COURSE=lab grade 1 --stress --test-checker --feedback reports -f "$SHORT" t
    equal "$(cut -d , -f 1,3,16- grades.csv | grep -v c.c | tr '\n' ' ')" \
        'allocator,valid,stress_failures,corner_failures,damage_caught,damage_tried t/a.c,yes,0,0,1,1 t/b.c,yes,0,1,0,1 '
    matches grades.csv '^t/c.c,.*,,,,$'
    says reports/b.txt 'realloc of NULL'
}
slow check the_two_tests_add_columns
