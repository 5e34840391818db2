# shellcheck shell=sh disable=SC2034
# University of Utah CS4400. Memory comes in whole pages, and can be given back.
title='Utah CS4400'
caveat='its driver scales util_i by an arbitrary factor between 0.5 and 1'
priority=30
recognise() { mentions mem_map; }

realloc='' calloc=''
harness='memlib.c pagemap.c'
cflags='-DMEMLIB_BASIC -DMEMLIB_COURSE -Dmem_heapsize=mem_mapped_size'
memory=MEMORY_REGIONS grows_by=mem_map

alignment=16
util_points=30 steady_points=30
speed_measure=SPEED_TOTAL_KOPS speed_high=7500

traces='amptjp-bal.rep cccp-bal.rep cp-decl-bal.rep expr-bal.rep coalescing-bal.rep random-bal.rep
    random2-bal.rep binary-bal.rep binary2-bal.rep'
