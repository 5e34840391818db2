# Builds and prints word indexes of made-up pages. The argument is the number of pages.
use strict;
my ($state, $total) = (1, 0);
sub word { $state = $state * 48271 % 2147483647; return ("ka", "lomi", "tu")[$state % 3] x (1 + $state % 7) . $state % 23 }
my %index;
for my $page (1 .. $ARGV[0]) {
    my $text = join " ", map { word() } 1 .. 60;
    push @{ $index{$_} }, "page $page" for split / /, $text;
    next if $page % 20;
    my $listing = "";
    $listing .= "$_: " . join(", ", @{ $index{$_} }) . "\n" for sort keys %index;
    $total += length $listing;
    %index = ();
}
print "$total\n";
