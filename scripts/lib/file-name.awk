# Turns a line into a name for a file that every system takes. It follows text.awk.

{
    name = plain($0)
    gsub(/[][ \/\\:;*?"'`$&<>|(){}!#~]+/, "_", name)
    gsub(/^[-._]+|[._]+$/, "", name)
    if (length(name) > 120) {
        name = substr(name, length(name) - 119)
        sub(/^[-._\200-\277]+/, "", name)
    }
    print (name == "" ? "entry" : name)
}
