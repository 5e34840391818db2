# `make` builds ./mdriver with your allocator. README.md says what to do next.
FILE = @FILE@
COURSE = @COURSE@
BITS = @BITS@
HANDOUT = @HANDOUT@

mdriver: FORCE
	@MAKEFLAGS= $(MAKE) -s --no-print-directory -C lab builder >/dev/null
	@MALLOCLAB_CACHE=lab/build/cache lab/build/builder lab make=$@ 'MM=$(FILE)' GRADED=yes \
	    COURSE=$(COURSE) BITS=$(BITS) $(if $(HANDOUT),"HANDOUT=$$(pwd)/$(HANDOUT)")

clean:
	rm -rf mdriver lab/build

FORCE:

.PHONY: clean FORCE
