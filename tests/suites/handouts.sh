# shellcheck shell=sh disable=SC2016 # a $ in single quotes is for make
# Handouts as people keep them: their macros, Makefiles, folders, traces and scales.
. "${root:?}/tests/harness.sh"
SAMPLE=$root/tests/allocators/sample2002.c

setup() {
    build_driver variant implicit
    cp "$SAMPLE" mm.c
}

defines() {
    printf '#define %s\n' "$@"
}

# The sample has 57% on this trace, and is faster than one request a second.
a_cast_is_evaluated() {
    defines 'UTIL_WEIGHT ((double)60/100)' 'AVG_LIBC_THRUPUT 1' >config.h
    drive 0 mm.c "$SHORT"
    says out 'Perf index = 34 (util) + 40 (thru) = 74/100'
    lacks out "not the course's"
}
check a_cast_is_evaluated

any_constant_is_evaluated() {
    printf '%s\n' 'enum { MEGABYTES = 3 };' 'typedef unsigned long bytes;' >sizes.h
    { echo '#include "sizes.h"' && defines 'MAX(a, b) ((a) > (b) ? (a) : (b))' 'ALIGNMENT MAX(4, sizeof(double))' \
        'MAX_HEAP ((bytes)MEGABYTES << 20)' 'UTIL_WEIGHT (1 - 030 / 96.)'; } >config.h
    drive 0 mm.c -c "$SHORT"
    says out 'alignment 8, heap limit 3 MiB'
    says out 'from config.h: 75 points for utilization, 25 for'
    sed s/3/5/ sizes.h >new.h
    mv new.h sizes.h
    drive 0 mm.c -c "$SHORT"
    says out 'heap limit 5 MiB'
}
check any_constant_is_evaluated

what_cannot_be_evaluated_is_named() {
    defines 'ALIGNMENT 12' 'UTIL_WEIGHT weight()' 'MAX_HEAP (1 << 20)' 'DEFAULT_TRACEFILES names' >config.h
    drive 0 mm.c -c "$SHORT"
    says out "the index is not the course's: config.h:2: UTIL_WEIGHT is not a number that can be used (the compiler"
    says out 'config.h:1: ALIGNMENT is not a number that can be used (it is 12)'
    says out 'config.h:4: DEFAULT_TRACEFILES'
    says out 'alignment 8, heap limit 1 MiB'
    mkdir class
    mv mm.c class
    CFLAGS=$FLAGS exits 0 sh "$root/scripts/compare" --totals --handout . -f "$SHORT" -o grades.csv class
    says err 'config.h:2: UTIL_WEIGHT'
}
check what_cannot_be_evaluated_is_named

the_handout_is_found_above_src() {
    mkdir -p lab/src lab/headers lab/driver lab/tracefiles
    sed 's/^    return 0;/    return RESULT + FROM_MAKEFILE - FROM_RECIPE;/' "$SAMPLE" >lab/src/mm.c
    { cat "$root/tests/data/headers2002/mm.h" && defines 'RESULT 0'; } >lab/headers/mm.h
    defines 'UTIL_WEIGHT WEIGHT' 'TRACEDIR "/afs/gone/"' 'DEFAULT_TRACEFILES "one.rep"' >lab/driver/config.h
    printf '%s\n' 'DIR = headers' 'CFLAGS = -I $(DIR) -DFROM_MAKEFILE=2 -DWEIGHT=.7' 'out/%.o: src/%.c' \
        '	$(CC) $(CFLAGS) -DFROM_RECIPE=2 -c $<' >lab/Makefile
    cp "$SHORT" lab/tracefiles/one.rep
    drive 0 lab/src/mm.c
    says out 'Rules: from lab/driver/config.h: 70 points'
    says out 'Traces: the 1 that the handout lists, in lab/tracefiles'
    says out 'Build: -DFROM_MAKEFILE=2 -DWEIGHT=.7 -DFROM_RECIPE=2, as lab/Makefile says'
    cd lab/src
    exits 0 launch ../../mdriver mm.c
    says out 'Rules: from ../driver/config.h: 70 points'
    lab_make -C "$root" MDRIVER="$PWD/mdriver" MM="$PWD/mm.c"
    drive 0
    says out 'config.h: 70 points'
}
check the_handout_is_found_above_src

an_include_folder_needs_no_makefile() {
    mkdir src include
    sed 's/"mm.h"/<mm.h>/' mm.c >src/mm.c
    echo '#error the handout has this header' >include/mm.h
    drive 1 src/mm.c
    says err 'the handout has this header'
}
check an_include_folder_needs_no_makefile

a_header_does_not_hide_the_systems() {
    echo '#error not the system header' >string.h
    drive 0 mm.c -c "$SHORT"
}
slow check a_header_does_not_hide_the_systems

# traces_are_found TRACEDIR FOLDER
traces_are_found() {
    mkdir -p top/lab "top/lab/$2"
    mv mm.c top/lab
    defines "TRACEDIR \"$1\"" 'DEFAULT_TRACEFILES "one.rep"' >top/lab/config.h
    cp "$SHORT" "top/lab/$2/one.rep"
    drive 0 top/lab/mm.c
    says out 'Traces: the 1 that the handout lists'
}
check traces_are_found /afs/gone/traces/ ../traces
slow check traces_are_found /afs/gone/cs213-traces/ cs213-traces
slow check traces_are_found /afs/gone/ .

other_traces_are_the_courses_too() {
    mkdir traces
    cp "$SHORT" traces/first.rep
    cp "$SHORT" traces/second.rep
    echo 'int main(void) { return 0; } /* perfindex = (p1 + p2) * 50.0; */' >mdriver.c
    drive 0 mm.c -g
    says out 'Running every trace (2) in traces'
    says out correct:2
    says out "the index is not the course's: mdriver.c gives no index"
}
check other_traces_are_the_courses_too

the_scale_comes_from_the_driver() {
    defines 'UTIL_WEIGHT .6' 'AVG_LIBC_THRUPUT 1' >config.h
    printf '%s\n' 'int main(void) {' '#ifdef ALT_GRADING' 'perfindex = p1 < p2 ? p1 * 80.0 : p2 * 80.0;' '#else' \
        'perfindex = (p1 + p2)*80.0;' '#endif' '}' >driver.txt
    { echo '#include "config.h"' && cat driver.txt; } >mdriver.c
    drive 0 mm.c "$SHORT"
    says out 'Perf index = 28 (util) + 32 (thru) = 60/80'
    lacks out "not the course's"
    defines ALT_GRADING 'PERF_THRESHHOLD 48.0' >>config.h
    drive 0 mm.c "$SHORT"
    says out "the index is not the course's: mdriver.c adds the points up in a way that we do not copy"
    says out 'below 48'
}
check the_scale_comes_from_the_driver

the_reference_comes_from_throughputs_txt() {
    defines 'UTIL_WEIGHT .6' 'MIN_SPEED_RATIO .3' 'MAX_SPEED_RATIO .9' >config.h
    printf '%s\r\n' 'One(R)CPU:regular:20092' 'Other:regular:1500' 'Other:checkpoint:99999' >throughputs.txt
    drive 0 mm.c -c "$SHORT"
    says out 'from config.h and throughputs.txt: 60 points for utilization, 40 for 0.3-0.9 x 20092 Kops'
    says out 'its reference depends on the CPU'
    needs grep -q '^model name' /proc/cpuinfo
    needs is_native
    echo "$(sed -n 's/^model name[^:]*://p' /proc/cpuinfo | head -n 1 | tr -d ' '):regular:777" >>throughputs.txt
    drive 0 mm.c -c "$SHORT"
    says out 'x 777 Kops'
    lacks out "not the course's"
    drive 0 mm.c --speed counted -c "$SHORT"
    says out 'x 20092 Kops'
}
slow check the_reference_comes_from_throughputs_txt

# One trace is far slower than the other, so the harmonic mean is not all requests over all seconds.
the_mean_comes_from_the_driver() {
    defines 'UTIL_WEIGHT .6' 'MAX_SPEED_RATIO .9' >config.h
    printf 'a 0 90000\na 1 8\nr 0 200000\n' >slow.rep
    for mean in tput_harm secs; do
        echo "double $mean;" >mdriver.c
        drive 0 mm.c --speed counted --json slow.rep "$SHORT"
        json kops >$mean
    done
    [ "$(cut -d . -f 1 secs)" -gt $((3 * $(cut -d . -f 1 tput_harm) / 2)) ]
    echo 'double tput_geom;' >mdriver.c
    drive 0 mm.c -c "$SHORT"
    says out 'mdriver.c takes the geometric mean of the speeds'
}
slow check the_mean_comes_from_the_driver

a_file_from_a_mac_builds() {
    echo 'typedef struct { char *fields[5]; } team_t;' >mm.h
    printf '#include <sys/types.h>\nvoid *mem_sbrk(int);\n' >memlib.h
    echo 'uint64_t widest = UINT32_MAX; struct pair { int a, b; }; int b(void) { return offsetof(struct pair, b); }' >>mm.c
    drive 0 mm.c -c "$SHORT"
    says out 'Build: with <stdint.h>'
}
check a_file_from_a_mac_builds
