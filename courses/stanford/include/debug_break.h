/* Stands in for the handout's header, whose breakpoint() only matters under a debugger. */
#define breakpoint() ((void)0)
