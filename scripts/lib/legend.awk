# What the rows of a comparison are, for our own variants and traces. It comes before compare.awk.

BEGIN {
    about["implicit"] = "walks through all blocks, from one header to the next"
    about["explicit"] = "keeps the free blocks on one list"
    about["segregated"] = "keeps a list of free blocks for each range of sizes"
    about["tuned"] = "has lists of exact sizes, and small blocks without headers"
    about["first-fit"] = "keeps one free list in address order, with large headers"
    about["buddy"] = "rounds each block up to a power of two, and splits in halves"
    about["pool"] = "keeps its records apart from the blocks, and searches them all"
    about["canary"] = "guards both ends of each block, to catch a write past it"
    about["coalesce.rep"] = "frees a batch of blocks, then asks for their sum"
    about["alternate.rep"] = "mixes small and large blocks, and frees only the large ones"
    about["grow.rep"] = "grows three buffers with realloc, in small steps"
    about["random.rep"] = "has random sizes up to 8000 bytes, and random lifetimes"
    about["powerlaw.rep"] = "has many small blocks and a few huge ones"
    about["phases.rep"] = "uses other sizes in each phase, and keeps a few of each"
    about["tree.rep"] = "builds trees of small nodes, and frees them whole"
    about["strings.rep"] = "builds short strings in a buffer that doubles"
    about["cc1.rep"] = "is gcc, compiling a small file"
    about["gawk.rep"] = "is gawk, counting the sizes in a trace"
    about["git.rep"] = "is git, showing a history with its changes"
    about["perl.rep"] = "is perl, indexing words"
    about["python.rep"] = "is Python, running a small editor"
    about["sqlite.rep"] = "is SQLite, with a database in memory"
}

function explain(name, text) {
    if (text != "")
        printf "  %-14s %s\n", name, text
}

# A trace of the user's may have the name of one of ours, so ENVIRON says whether ours were run.
function legend(    t, a, variant, said) {
    print "What the rows and columns are:"
    for (t = 1; t <= traces && ENVIRON["OUR_TRACES"] != ""; t++)
        explain(trace[t], about[trace[t]])
    explain("all", "is the mean over the traces that count")
    for (a = 1; a <= allocators; a++) {
        variant = allocator[a]
        sub(/:.*/, "", variant)
        if (!said[variant]++ && variant !~ /\.rep$/)
            explain(variant, about[variant])
    }
    explain("utilization", "is the most bytes in use at once, over the size of the heap")
    explain("limit", "is the best utilization that the alignment allows")
    explain("Kops", "is thousands of requests a second; libc is the system's malloc")
    explain("index", "is the score, from utilization and speed together")
    print ""
}
