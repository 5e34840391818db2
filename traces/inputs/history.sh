#!/bin/sh
# Usage: history.sh FOLDER COMMITS
# Makes a git repository whose commits each rewrite some lines of a few files.
git init -q "$1" && awk -v commits="$2" 'BEGIN {
    for (commit = 1; commit <= commits; commit++) {
        printf "commit refs/heads/main\ncommitter lab <lab@example.org> %d +0000\n", 1e9 + commit
        printf "data <<END\nChange %d\nEND\n", commit
        for (file = commit % 5; file < 15; file += 5) {
            printf "M 644 inline part%d/file%d.txt\ndata <<END\n", file % 3, file
            for (line = 0; line < 30 + 9 * file; line++)
                print "line", line, "revision", int((commit + line * 7) / 40)
            print "END"
        }
    }
}' | git -C "$1" fast-import --quiet
