# shellcheck shell=sh disable=SC2034
# MIT 6.172. Each trace's speed is held against libc's.
title='MIT 6.172'
recognise() { defines my_init; }

init=my_init malloc=my_malloc free=my_free realloc=my_realloc calloc=''
checkers=my_check
declares='my_reset_brk my_heap_lo my_heap_hi'
edited_headers=allocator.h
cflags='-DMEMLIB_BASIC -DNDEBUG' int_steps=1

heap_limit=$((50 << 20)) heap_allowance=$((40 << 10))
util_points=50
speed_measure=SPEED_EACH_VERSUS_LIBC speed_points=50 speed_high=1.1 reference_kops=64000

runs_whole_folder=1
