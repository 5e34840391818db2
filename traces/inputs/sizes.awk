# Lists, for each size class of a trace, the ids that asked for it.
$1 == "a" && FNR <= limit { ids[int($3 / 16)] = ids[int($3 / 16)] " " $2; split($0, seen); last[$2 % 500] = $0 }
END { for (class in ids) total += length(ids[class]); print total }
