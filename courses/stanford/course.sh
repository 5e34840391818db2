# shellcheck shell=sh disable=SC2034
# Stanford CS107. The allocator is handed all its memory at once.
title='Stanford CS107'
caveat='the course reports utilization and counts instructions, and has no index'
recognise() { defines myinit || defines mymalloc; }

init=myinit malloc=mymalloc free=myfree realloc=myrealloc calloc=''
checkers=validate_heap
harness=segment.c
memory=MEMORY_SEGMENT grows_by='the segment'

heap_limit=$((4 << 30))
util_points=100 speed_points=0

trace_folder=samples runs_whole_folder=1
