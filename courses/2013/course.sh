# shellcheck shell=sh disable=SC2034
# Carnegie Mellon around 2013, and Peking University.
title='2013 edition'
priority=70
recognise() { renames_malloc || { defines mm_calloc && returns mm_checkheap void; }; }

cflags=-DMEMLIB_BASIC int_steps=1

heap_limit=$((100 << 20))
uses_weights=1
util_points=61 util_low=0.60 util_high=0.92
speed_measure=SPEED_TOTAL_KOPS speed_points=39 speed_high=13000

table_form=TABLE_WEIGHTED autolab_form=AUTOLAB_WHOLE_NUMBERS
index_joiner='&' verbosity=1 generation=2
traces='alaska.rep amptjp.rep bash.rep boat.rep cccp.rep chrome.rep coalesce-big.rep
    coalescing-bal.rep corners.rep cp-decl.rep exhaust.rep firefox-reddit.rep firefox.rep
    hostname.rep login.rep lrucd.rep ls.rep malloc-free.rep malloc.rep needle.rep nlydf.rep perl.rep
    qyqyc.rep random.rep random2.rep rm.rep rulsr.rep seglist.rep short2.rep'

single_file_start() {
    echo '#define mm_checkheap lab_checkheap'
}

single_file_end() {
    printf '\n#undef mm_checkheap\nvoid mm_checkheap(int line)\n{\n    lab_checkheap(line);\n}\n'
}
