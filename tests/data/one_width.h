/* Makes 32 bits unavailable, so that quick tests compile no second driver to compare with. */
#if __SIZEOF_POINTER__ == 4
#error "not in the quick tests"
#endif
