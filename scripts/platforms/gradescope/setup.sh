#!/bin/sh
# Gradescope runs this once, as root, when it makes the autograder's image.
set -eu
bundle=$(cd "$(dirname "$0")" && pwd)

can_build() {
    command -v make && command -v addr2line && command -v unzip && command -v clang &&
        echo '#include <errno.h>' | cc -m32 -E -x c -
} >/dev/null 2>&1

if ! can_build; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update
    apt-get install -y --no-install-recommends gcc clang make binutils libc6-dev unzip
    apt-get install -y --no-install-recommends gcc-multilib || echo "Files cannot be built for 32 bits here."
fi
sh "$bundle/lab/scripts/platforms/grade" prepare
