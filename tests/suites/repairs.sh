# shellcheck shell=sh
# A repair is offered only if it works, a missing update is named, and no sentence is false.
. "${root:?}/tests/harness.sh"
SAMPLES=$root/bench/diagnosis/allocators

setup() {
    needs have addr2line
}

# change SAMPLE SED_SCRIPT: builds mm.c with those changes.
change() {
    sed "$2" "$SAMPLES/$1.c" >mm.c
    ! cmp -s mm.c "$SAMPLES/$1.c" || fail "nothing was changed"
    build_driver_around mm.c
}

# The report as one line, since sentences are wrapped.
tells() {
    tr -s ' \n' '  ' <out >flat
    matches flat "$1"
}

line_of() {
    grep -n -- "$1" mm.c | head -n 1 | cut -d : -f 1
}

a_repair_is_the_whole_new_line_and_works() {
    change explicit_macros 's|size += SIZE_AT(HDR(next));|size -= SIZE_AT(HDR(next)); /* größe */|'
    line=$(line_of 'size -=')
    drive 1 --json -c coalesce.rep -c random.rep
    is_json
    says out "\"repair\": [{\"line\": $line, \"text\": \"        size += SIZE_AT(HDR(next)); /* größe */\"}]"
    equal "$(grep -c '"function"' out)" 2 # one suspect for each trace
}
check a_repair_is_the_whole_new_line_and_works

# The second mistake is in realloc, which the trace does not call.
an_edit_that_fails_the_stress_is_no_repair() {
    change explicit_macros 's|size += SIZE_AT(HDR(next));|size -= SIZE_AT(HDR(next));|; s|size - DSIZE);|size / 2);|'
    drive 1 --json -c coalesce.rep
    lacks out '"repair"|stress pass'
    matches out '"function": "coalesce"'
}
slow check an_edit_that_fails_the_stress_is_no_repair

# The second mistake needs a size that only the other trace has.
an_edit_that_fails_another_trace_is_no_repair() {
    change explicit_macros 's|size += SIZE_AT(HDR(next));|size -= SIZE_AT(HDR(next));|; s|request == 0)|request % 1000003 == 0)|'
    drive 1 --json -c coalesce.rep
    says out '"repair"'
    echo 'a 0 1000003' >t.rep
    drive 1 --json -c coalesce.rep -c t.rep
    lacks out '"repair"'
}
slow check an_edit_that_fails_another_trace_is_no_repair

# With PRED for SUCC the search would look at one block only, and every trace would pass.
a_search_is_not_turned_off() {
    change explicit_macros '/^static void place/,/^}/s/take_out(bp);/if (bp == free_list) take_out(bp);/'
    drive 1 -c random.rep
    tells 'in place: (handed out the block at [0-9]+, but that link was not updated|this function reads)|take_out\(bp\);. added'
    lacks flat 'PRED. in place of'
}
slow check a_search_is_not_turned_off

an_assertion_is_not_inverted() {
    change explicit_macros '1s/^/#include <assert.h>\n/; s/^    size_t whole = .*/& assert(whole < size);/'
    drive 1 --json -c "$SHORT"
    lacks out '"repair"'
    matches out "\"line\": $(line_of 'assert(whole'), "
}
slow check an_assertion_is_not_inverted

a_rover_that_is_left_behind_is_named() {
    change implicit_macros 's/if (rover > bp && rover < NEXT_BLOCK(bp))/if (0)/'
    drive 1 -c coalesce.rep -c random.rep
    tells 'in merge: merged away the block at [0-9]+, but rover was not updated'
}
check a_rover_that_is_left_behind_is_named

a_split_that_is_too_eager_is_named() {
    change explicit_macros 's/whole - size >= SMALLEST/whole > size/'
    drive 1 -c random.rep -c strings.rep
    tells "1\. mm\.c:$(line_of 'whole > size') in place"
}
slow check a_split_that_is_too_eager_is_named

a_call_with_the_wrong_block_is_named() {
    change explicit_macros 's/^        take_out(PREV_BLOCK(bp));/        take_out(bp);/; /prev_free && !next_free/,/}/s/take_out(bp)/take_out(next)/'
    drive 1 -c coalesce.rep -c random.rep
    tells '1\. mm\.c:[0-9]+ in coalesce: .* take_out\((bp|next)\);'
}
slow check a_call_with_the_wrong_block_is_named

lists_that_are_not_reset_are_named() {
    change classes_macros '/^int mm_init/,/^}/s/lists\[rank\] = NULL;/;/'
    drive 1 --strict -c coalesce.rep -c random.rep
    tells '1\. mm\.c:[0-9]+ in mm_init: mm_init does not reset lists'
}
slow check lists_that_are_not_reset_are_named

a_macro_without_parentheses_is_repaired() {
    change implicit_macros 's|^#define DSIZE .*|#define DSIZE WSIZE * 2|; s|(request + DSIZE + 7) / 8 \* 8|DSIZE * ((request + DSIZE + 7) / DSIZE)|'
    awk 'BEGIN { for (id = 0; id < 100; id++) print "a", id, 5000 }' >t.rep
    drive 1 --max-heap 1M -c t.rep
    tells 'more than twice their size apart.* 1\. mm\.c:[0-9]+ in DSIZE: with .\(WSIZE \* 2\).'
    lacks flat 'is free|hint:'
}
slow check a_macro_without_parentheses_is_repaired

a_small_number_is_not_null() {
    change explicit_macros 's/SUCC(bp) = free_list;/SUCC(bp) = free_list ? free_list : (char *)(size_t)4088;/'
    drive 1 -c "$SHORT"
    tells "That held 4088, stored by line $(line_of 4088)"
    lacks flat 'is NULL|to NULL|the NULL'
}
check a_small_number_is_not_null

a_type_is_not_a_variable() {
    change explicit_macros 's/^    int next_free = .*/& if (size < GROWTH) size += SIZE_AT(HDR((char *)SUCC(bp)));/'
    drive 1 -c "$SHORT"
    tells "mm\.c:$(line_of 'size < GROWTH') in coalesce"
    lacks flat '(set|local|using) char'
}
slow check a_type_is_not_a_variable

a_return_within_a_loop_is_a_return() {
    change explicit_macros 's/^static size_t adjust.*/static int rank(size_t size)\n{\n    for (int i = 0; i < 30; i++) {\n        if (((size_t)1 << i) >= size) return i;\n    }\n}\n&/
s/^    size_t size = adjust(request);/& size += rank(size) \& 0;/; s/^        take_out(next);//'
    drive 1 -c coalesce.rep
    tells 'wrong: .*merged away'
}
slow check a_return_within_a_loop_is_a_return

a_deadlock_is_at_the_lock() {
    needs is_native
    change explicit_macros '1s/^/#include <pthread.h>\nstatic pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;\n/
s/^    size_t size = adjust(request);/&\n    size += 0;\n    pthread_mutex_lock(\&lock);\n    size *= 1;/'
    drive 1 -s 1 -c "$SHORT"
    tells "line $(line_of mutex_lock) has not come back"
}
slow check a_deadlock_is_at_the_lock

a_crash_in_memcpy_is_at_its_call() {
    change explicit_macros 's/^static char \*free_list;/& char *nothing;/; s/memcpy(moved, bp,/memcpy(moved, nothing,/'
    printf 'a 0 8\na 1 8\nr 0 40\n' >t.rep
    drive 1 -c t.rep
    tells "line $(line_of 'memcpy(') reads through a pointer that is NULL"
}
slow check a_crash_in_memcpy_is_at_its_call

# The program's data then lands on the next header, which is only the consequence.
a_block_that_is_too_small_comes_first() {
    change explicit_macros 's/joined >= adjust(request)/joined >= request/'
    printf 'a 0 8\na 1 8\na 2 8\nf 1\nr 0 64\nf 2\n' >t.rep
    drive 1 -c t.rep
    tells 'too small for the 64 bytes.* 1\. mm\.c:[0-9]+ in mm_realloc'
}
slow check a_block_that_is_too_small_comes_first
