# shellcheck shell=sh
# What can be checked of macOS without one: that all links, and that its tools are spoken to rightly.
. "${root:?}/tests/harness.sh"

setup() {
    needs is_plain_build
}

for_macos() {
    builder copy=mdriver CC="$PWD/cc" RUNS_UNAIDED=yes "$@" >/dev/null
    equal "$(od -An -N4 -tx1 mdriver | tr -d ' ')" cffaedfe
    tr '\000' '\n' <mdriver | LC_ALL=C grep -aE '^[-_A-Za-z0-9.=, ]+$' >texts
}

every_kind_of_build_links() {
    needs have zig
    printf '#!/bin/sh\nexec zig cc -target aarch64-macos "$@"\n' >cc
    chmod +x cc
    export AR='zig ar'
    printf '%s\n' '#undef malloc' 'void *malloc(size_t);' '#include <string.h>' 'static long table[100];' 'int die = 1;' \
        'void *side(int n) { return memcpy(table, malloc(n), n); }' | cat "$root/tests/allocators/sample2016.c" - >mm.c
    for_macos MM=mm.c
    matches texts '^static-bytes=81[2-9]$'
    matches texts '^libc-calls=malloc$'
    for_macos MM=mm.c PURPOSE=watch
    folder=$(grep -l "^CC=$PWD/cc" "$MALLOCLAB_CACHE"/*/manifest | xargs grep -l '^PURPOSE=watch')
    for name in _mdriver_watched_copy _die.own; do LC_ALL=C grep -aq $name "${folder%/*}/mm.o"; done
    for_macos MM=mm.c PURPOSE=sparse
    for_macos MM="$root/classroom/buddy/mymalloc.c"
    matches texts '^simulated=sbrk$'
    says texts _free_list_start.own
    lab_make -C "$root" install PREFIX="$PWD/prefix" CC="$PWD/cc"
    # shellcheck disable=SC2046 # a list of words
    ./cc -w "$root/tests/allocators/sample2013.c" $(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs malloclab) -o linked
}
slow check every_kind_of_build_links

# It answers as atos does, from what addr2line knows.
write_atos() {
    cat >bin/atos <<SCRIPT
#!/bin/sh
[ "\$1 \$3 \$4 \$5" = '-o -l 0x100000000 -fullPath' ] || exit 1
program=\$2 inlined=''
shift 5
[ "\$1" != -i ] || { inlined=-i && shift; }
for address; do printf '%x\\n' \$((address - 0x100000000)); done | $(command -v addr2line) -af \$inlined -e "\$program" |
    awk -v inlined="\$inlined" '/^0x/ { if (NR > 1 && inlined) print ""; address = \$0; next }
        { name = \$0; getline; sub(/ .discr.*/, ""); print /^\\?/ ? address : name " (in mdriver) (" \$0 ")" }
        END { if (inlined) print "" }'
SCRIPT
    chmod +x bin/atos
}

# lines_come_from TOOL
lines_come_from() {
    needs have addr2line
    [ "$1" = atos ] || needs have "$1"
    build_faulty UNLINK_OF_LAST
    link_path_without addr2line
    rm -f bin/nm bin/objcopy
    [ "$1" != atos ] || write_atos
    line=$(grep -n 'the crash of UNLINK_OF_LAST' "$root/tests/allocators/faulty.c" | cut -d : -f 1)
    PATH=$PWD/bin drive 1 -c random.rep
    matches out "^  in: +unlink_block at .*faulty.c:$line\$"
    matches out '^  1\. .*faulty.c:[0-9]+ in '
}
slow check lines_come_from atos
slow check lines_come_from llvm-symbolizer

lldb_stops_at_the_suspect() {
    needs have lldb
    needs can_debug
    build_faulty UNLINK_OF_LAST
    link_path_without gdb
    PATH=$PWD/bin drive 1 -c random.rep
    stop=$(sed -n 's/^  debug: *lldb .*tbreak faulty.c:\([0-9]*\).*/\1/p' out)
    sed -n 's/^  debug: *//p' out | sed 's/ -- / -o bt -b&/' >debug.sh
    exits 0 sh debug.sh
    matches out "frame #0: .* at faulty.c:$stop:"
}
slow check lldb_stops_at_the_suspect
