# shellcheck shell=sh disable=SC2034
# The CS:APP self-study handout, on which most schools' copies are based.
title='2002 edition'
priority=60 is_default=1
recognise() { defines_variable team; }

cflags=-DMEMLIB_BASIC int_steps=1 has_either_width=1

heap_limit=$((20 << 20))
speed_measure=SPEED_TOTAL_KOPS speed_high=600

generation=1
traces='amptjp-bal.rep cccp-bal.rep cp-decl-bal.rep expr-bal.rep coalescing-bal.rep random-bal.rep
    random2-bal.rep binary-bal.rep binary2-bal.rep realloc-bal.rep realloc2-bal.rep'

single_file_end() {
    printf '\nteam_t team = {"malloclab", "%s", "malloclab", "", ""};\n' "$1"
}
