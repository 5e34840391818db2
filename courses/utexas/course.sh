# shellcheck shell=sh disable=SC2034
# UT Austin CS429. Memory comes in pieces of up to 64 KiB, which need not be adjacent.
title='UT Austin CS429'
caveat="the course's formula is in its driver.py, and changes from term to term"
recognise() { defines uinit || defines umalloc; }

init=uinit malloc=umalloc free=ufree realloc='' calloc=''
checkers=check_heap
declares='is_allocated allocate deallocate get_size get_next put_block set_block_metadata get_payload
    get_block find extend split coalesce'
types='memory_block_t mem_block_header_t'
edited_headers=umalloc.h companions=check_heap.c harness=csbrk.c
memory=MEMORY_REGIONS grows_by=csbrk
largest_request=$((43 << 10)) # the course asks for no more, so its solutions need not join pieces

alignment=16

traces='amptjp-bal.rep amptjp.rep binary-bal.rep binary.rep binary2-bal.rep binary2.rep cccp-bal.rep
    cccp.rep coalescing-bal.rep coalescing.rep cp-decl-bal.rep cp-decl.rep expr-bal.rep expr.rep
    random-bal.rep random.rep random2-bal.rep random2.rep'
