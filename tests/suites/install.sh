# shellcheck shell=sh
# Installed from the tarball or from a clone, with the source gone, every command works.
. "${root:?}/tests/harness.sh"

setup() {
    needs can_preload
    here=$PWD
}

install_from() {
    lab_make -j2 -C "$1" install "$2=$here/prefix" DESTDIR="$here/stage"
    [ ! -e prefix ]
    mv "stage$here/prefix" prefix
    rm -rf "$1" stage
}

installs_from_the_tarball() {
    needs have pkg-config
    copy_lab lab
    echo mine | tee lab/my_mm.c >lab/traces/mine.rep
    lab_make -C lab dist
    gzip -dc lab/build/malloclab-*.tar.gz | tar -xf -
    absent malloclab-*/my_mm.c malloclab-*/traces/mine.rep
    install_from malloclab-* PREFIX
    (every_command_works)
    for edition in 2002 2013 2016; do
        (links_through_pkg_config $edition)
    done
    (old_code_links variants/starter.c '' lab)
    (old_code_links tests/allocators/sample2002.c '/^typedef enum { false/d; s/size_t size)$/uint32_t size)/
        s/^    die = qsort.*/    extern int verbose; if (verbose) return;/' 2002)
    uninstall_leaves_only_what_is_not_ours
}

installs_from_a_clone() {
    needs git clone -q "$CHECKOUT" clone
    # The tarball has shown that it builds from nothing.
    mkdir clone/build
    cp -RL "$root/build/libraries" clone/build
    install_from clone prefix
    every_command_works
}

every_command_works() {
    mkdir -p student
    cd student
    PATH=$here/prefix/bin:$PATH
    unset LAB_BUILDER
    exits 0 mdriver -g
    says out correct:14
    exits 0 mdriver -c traces/short1-bal.rep
    cp "$root/tests/allocators/sample2013.c" mm.c
    exits 0 mdriver mm.c -c short1-bal.rep
    says out 'mm.c, 2013 edition'
    lacks err 'Compiling the driver'
    exits 0 malloclab-record -o ls.rep -- ls /
    exits 0 malloclab-compare -f ls.rep -f short1-bal.rep mm.c buddy
    matches compare.csv '^mm.c,ls.rep,yes'
    exits 0 malloclab-plot -f ls.rep tuned
    [ -s plots/heapmap-tuned.map.tsv ]
    exits 0 env LD_PRELOAD="$here/prefix/lib/libmm.so" cat /proc/self/maps
    says out libmm.so
    [ -s "$here/prefix/share/man/man1/mdriver.1" ]
}

links_through_pkg_config() {
    cd student
    sed '/^typedef enum { false/d; s/qsort/job_run/' "$root/tests/allocators/sample$1.c" >mm.c
    # shellcheck disable=SC2046 # a list of words
    $CC mm.c $(PKG_CONFIG_PATH=$here/prefix/lib/pkgconfig pkg-config --cflags --libs malloclab) -o mdriver
    drive 0 -D -c short2-bal.rep
    says out "$1 edition (detected)"
}

# old_code_links SOURCE SED_SCRIPT COURSE
old_code_links() {
    cd student
    sed "$2" "$root/$1" >mm.c
    # shellcheck disable=SC2046 # a list of words
    $CC mm.c $(PKG_CONFIG_PATH=$here/prefix/lib/pkgconfig pkg-config --cflags --libs malloclab) -o mdriver
    drive 0 --json -c short2-bal.rep
    equal "$(json course)" "$3"
}

uninstall_leaves_only_what_is_not_ours() {
    echo other >prefix/bin/other
    lab_make -C lab uninstall PREFIX="$here/prefix"
    equal "$(find prefix ! -type d)" prefix/bin/other
}

slow check installs_from_the_tarball
slow check installs_from_a_clone
