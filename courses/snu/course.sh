# shellcheck shell=sh disable=SC2034
# Seoul National University's older handout, whose mm_init is given the driver's list of ranges.
# shellcheck source=../2002/course.sh
. "${root:?}/courses/2002/course.sh"
title='SNU edition'
priority=40 is_default=0 generation=0
recognise() { defines mm_init && mentions range_t && ! outline_has "function mm_init extern int none"; }

realloc='' # the handout has a stub, which no trace calls
types=range_t
heap_limit=$((64 << 20))
util_points=70 speed_points=30

# Its other two test what only this course asks for: a double free, and mm_exit.
traces='short2-bal.rep random-bal.rep random2-bal.rep binary-bal.rep binary2-bal.rep amptjp-bal.rep
    cccp-bal.rep'
unfit_traces='double-free.rep memory-leak.rep'
